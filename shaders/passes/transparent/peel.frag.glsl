// Finds the bound that parts one more layer from a slice; or adds up how many there are.

#include "passes/transparent/peeling.glsl"

// One of PEEL_. From the back, the bound is put just before the surface.
uniform int u_mode;
out vec4 o_layer;

void main()
{
  if (is_cut_away(material_here()) || is_outside_slice()) {
    discard;
  }
  float depth = view_depth(v_position);
  o_layer = vec4(u_mode == PEEL_COUNT ? 1.0 : u_mode == PEEL_FROM_BACK ? depth - 2.0 * depth_slack(depth) : depth);
}
