// Mixes each node's sums with those of its two neighbours along an axis, unless a surface parts them.

#include "light/grid_layout.glsl"
#include "light/maps.glsl"

uniform sampler2D u_clearances;
uniform sampler2D u_sums;
uniform int u_axis;
// For each channel: 1 to blur it.
uniform vec4 u_channels;
out vec4 o_sums;

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  int cascade = texel.y / GRID_ROWS;
  ivec3 last = ivec3(u_grid.cascades[cascade].nodes.xyz) - 1;
  vec4 own = texelFetch(u_sums, texel, 0);
  o_sums = own;
  for (int side = 2 * u_axis; side < 2 * u_axis + 2; side++) {
    ivec2 beside = grid_texel(cascade, clamp(node_at(texel) + ivec3(side_direction(side)), ivec3(0), last), texel.x / GRID_WIDTH);
    bool is_open = max(in_column(u_clearances, texel, side).x, in_column(u_clearances, beside, side ^ 1).x) < 1.0;
    o_sums += is_open ? u_channels * (texelFetch(u_sums, beside, 0) - own) / 3.0 : vec4(0.0);
  }
}
