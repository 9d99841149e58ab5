// Finds the layer behind the last one; with COUNT, adds up how many there are.

#include "passes/transparent/peeling.glsl"

out vec4 o_layer;

void main()
{
  if (is_cut_away(material_texels()) || is_behind_opaque() || is_outside_layer()) {
    discard;
  }
#ifdef COUNT
  o_layer = vec4(1.0);
#else
  float start = u_within == WITHIN_ANY ? -1e30 : layer_here().y;
  o_layer = vec4(start, just_beyond(view_depth(v_position)), 0.0, 0.0);
#endif
}
