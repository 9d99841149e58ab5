// Where a node gathers its light: clear of surfaces, or a map's texel would straddle a thin wall.

#include "light/grid_layout.glsl"
#include "light/maps.glsl"

uniform sampler2D u_clearances;

// In cells.
#define LEAST_CLEARANCE 0.4

vec3 relocated_node(ivec2 texel)
{
  vec4 node = node_of(texel);
  vec3 shift = vec3(0.0);
  for (int side = 0; side < 6; side++) {
    float cells = 1.0 / max(in_column(u_clearances, texel, side).x, 1e-3);
    shift -= side_direction(side) * max(LEAST_CLEARANCE - cells, 0.0);
  }
  return node.xyz + shift * node.w;
}
