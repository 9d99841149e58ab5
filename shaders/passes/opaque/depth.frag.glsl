// The opaque scene's depth alone, for outlines over surfaces that are all Blender's.

#include "materials/fragment.glsl"

out vec4 o_depth;

void main()
{
  if (is_cut_away(material_here())) {
    discard;
  }
  o_depth = vec4(view_depth(v_position));
}
