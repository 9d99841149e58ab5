// Marks the pixels of outlined objects, hidden or not.

#include "materials/fragment.glsl"

// The row of the outline's style, counted from 1, and the view depth.
out vec4 o_mask;

void main()
{
  Material material = material_here();
  // Soft-edged foliage is outlined where it is half there; an evenly faint pane is outlined whole.
  if (is_cut_away(material) || material.alpha < material.outline_threshold) {
    discard;
  }
  o_mask = vec4(v_entry.z, view_depth(v_position), 0.0, 0.0);
}
