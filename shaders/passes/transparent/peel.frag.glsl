// Finds the bound that parts one more layer from a slice; or adds up how many there are.

#include "passes/transparent/peeling.glsl"

// 0 peels from the front. 1 peels from the back, and puts the bound just before the surface.
uniform int u_mode;
#define MODE_COUNT 2
out vec4 o_layer;

void main()
{
  if (is_cut_away(material_here()) || is_outside_slice()) {
    discard;
  }
  float depth = view_depth(v_position);
  o_layer = vec4(u_mode == MODE_COUNT ? 1.0 : depth - float(u_mode) * 2.0 * depth_slack(depth));
}
