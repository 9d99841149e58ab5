// Mixes each node's sums with those of its two neighbours along an axis, unless a surface parts them.

#include "light/grid_layout.glsl"
#include "light/maps.glsl"

uniform sampler2D u_clearances;
uniform sampler2D u_sums;
uniform int u_axis;
// For each channel: 1 to blur it.
uniform vec4 u_channels;
out vec4 o_sums;

float clearance(ivec2 first_column, int side)
{
  return texelFetch(u_clearances, first_column + ivec2(side * GRID_WIDTH, 0), 0).x;
}

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  int cascade = texel.y / GRID_ROWS;
  ivec2 column = ivec2(texel.x / GRID_WIDTH * GRID_WIDTH, 0);
  ivec3 last = ivec3(u_grid.cascades[cascade].nodes.xyz) - 1;
  vec4 own = texelFetch(u_sums, texel, 0);
  o_sums = own;
  for (int side = 2 * u_axis; side < 2 * u_axis + 2; side++) {
    ivec2 beside = grid_texel(cascade, clamp(node_at(texel) + ivec3(side_direction(side)), ivec3(0), last), 0);
    bool is_open = max(clearance(texel - column, side), clearance(beside, side ^ 1)) < 1.0;
    o_sums += is_open ? u_channels * (texelFetch(u_sums, beside + column, 0) - own) / 3.0 : vec4(0.0);
  }
}
