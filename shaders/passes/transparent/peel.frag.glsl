// Finds the bound that parts one more layer from a slice; with COUNT, adds up how many there are.

#include "passes/transparent/peeling.glsl"

// 1 puts the bound just before the surface, for peeling from the back.
uniform int u_from_back;
out vec4 o_layer;

void main()
{
  if (is_cut_away(material_texels()) || is_outside_slice()) {
    discard;
  }
#ifdef COUNT
  o_layer = vec4(1.0);
#else
  float depth = view_depth(v_position);
  o_layer = vec4(depth - float(u_from_back) * 2.0 * depth_slack(depth));
#endif
}
