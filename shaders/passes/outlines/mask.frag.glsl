// Marks the pixels of outlined objects, hidden or not.

#include "materials/fragment.glsl"

// The group, the view depth, the width in pixels and the row of the colour.
out vec4 o_mask;

#define WIDTH_STEPS 8.0
#define WIDTH_CODES 2048.0

void main()
{
  Material material = material_here();
  // Soft-edged foliage is outlined where it is half there; an evenly faint pane is outlined whole.
  if (is_cut_away(material) || material.alpha < material.outline_threshold) {
    discard;
  }
  float colour = floor(v_entry.w / WIDTH_CODES);
  float width = (v_entry.w - colour * WIDTH_CODES) / WIDTH_STEPS;
  o_mask = vec4(v_entry.z, view_depth(v_position), width, colour);
}
