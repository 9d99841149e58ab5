// One over the cells from each node to the nearest surface, from bundles along the world's axes.

#include "light/bundles.glsl"
#include "light/grid_layout.glsl"

out vec4 o_clearance;

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 node = node_of(texel);
  int side = texel.x / GRID_WIDTH;
  // From a little behind the node, so that a surface which passes through it is found.
  float back = 1e-3 * node.w;
  // The long normal does away with the bias, which would miss a surface that is very near.
  BundleHit hit = bundle_hit(side, node.xyz - side_direction(side) * back, 1e4 * side_direction(side), vec2(0.0));
  o_clearance = vec4(node.w / max(hit.travel - back, 0.02 * node.w));
}
