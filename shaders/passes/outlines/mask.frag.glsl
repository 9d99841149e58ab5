// Marks the pixels of outlined objects, hidden or not.

#include "materials/fragment.glsl"

// The row of the outline's style, counted from 1, the view depth, and the normal in the view's
// space, by stereographic projection.
out vec4 o_mask;

void main()
{
  Material material = material_here();
  // Soft-edged foliage is outlined where it is half there; an evenly faint pane is outlined whole.
  if (is_cut_away(material) || material.alpha < material.outline_threshold) {
    discard;
  }
  vec3 normal = (u_view.world_to_view * vec4(normalize(v_normal), 0.0)).xyz * (faces_us() ? 1.0 : -1.0);
  o_mask = vec4(v_entry.z, view_depth(v_position), normal.xy / max(1.0 + normal.z, 0.1));
}
