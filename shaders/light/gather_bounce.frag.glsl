// Adds what the ray bundles show to each side of each node.

#include "light/bundles.glsl"
#include "light/relocation.glsl"

uniform float u_weight;
// Both are weighted sums: of radiance, with the weights in w; and in w of the rays that hit.
out vec4 o_bounce;
out vec4 o_sky;

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec3 position = relocated_node(texel);
  vec3 facing = side_direction(texel.x / GRID_WIDTH);
  o_bounce = vec4(0.0);
  o_sky = vec4(0.0);
  for (int axis = 0; axis < 3; axis++) {
    float cosine = dot(bundle_direction(2 * axis), facing);
    int side = 2 * axis + (cosine < 0.0 ? 1 : 0);
    BundleHit hit = bundle_hit(side, position, bundle_direction(side), vec2(0.0));
    float weight = hit.is_known ? u_weight * abs(cosine) : 0.0;
    o_bounce += weight * vec4(hit.radiance, 1.0);
    o_sky.w += hit.travel < SKY_DEPTH ? weight : 0.0;
  }
}
