// Following a ray through the depth layers of drawing/light/ray_bundles.py.

#include "light/maps.glsl"

uniform BundleRecord u_bundles;
// Radiance, which is negated on the back of a triangle, and depth. The left half has the sides that
// face a cascade's middle, and the right half the others. Each layer has a row of six tiles for
// each cascade.
uniform sampler2D u_bundle_layers;

#define BUNDLE_CASCADES int(u_bundles.counts.x)
#define BUNDLE_LAYERS int(u_bundles.counts.y)

struct BundleHit {
  vec3 radiance;
  bool is_back;
  // SKY_DEPTH where the ray meets nothing.
  float travel;
  // False where the point lies beyond the last layer, and more may be hidden there.
  bool is_known;
};

vec3 bundle_direction(int side)
{
  return (vec4(side_direction(side), 0.0) * u_bundles.world_to_axes).xyz;
}

// The first surface from a point along one of the six directions. `normal` is on the ray's side.
// It takes the texel that lies `jitter` texels from the point.
BundleHit bundle_hit(int side, vec3 position, vec3 normal, vec2 jitter)
{
  int cascade = max(cascade_of(u_bundles.spheres[0], u_bundles.spheres[1], BUNDLE_CASCADES, position), 0);
  vec4 sphere = u_bundles.spheres[cascade];
  float texels = max(u_bundles.counts.z, 1.0);
  float texel_width = 2.0 * sphere.w / texels;
  // Here z counts along the ray.
  vec3 P = seen_along(side, (u_bundles.world_to_axes * vec4(position - sphere.xyz, 0.0)).xyz) * vec3(1.0, 1.0, -1.0);
  vec3 N = seen_along(side, (u_bundles.world_to_axes * vec4(normal, 0.0)).xyz) * vec3(1.0, 1.0, -1.0);
  vec2 cell = clamp(floor((0.5 + 0.5 * (P.xy + N.xy * texel_width) / sphere.w) * texels + jitter), 0.0, texels - 1.0);
  vec2 centre = (2.0 * (cell + 0.5) / texels - 1.0) * sphere.w;
  int tile = int(texels);
  BundleHit hit;
  hit.radiance = vec3(0.0);
  hit.is_back = false;
  hit.travel = SKY_DEPTH;
  hit.is_known = max(abs(P.x), abs(P.y)) < sphere.w;
  // A ray that heads for the middle passes the layers of the opposite side first, from behind.
  for (int is_inward = 0; is_inward < (P.z < 0.0 ? 2 : 1); is_inward++) {
    ivec2 first = ivec2(cell) + tile * ivec2(is_inward == 1 ? 6 + (side ^ 1) : side, cascade);
    float depth = 0.0;
    for (int layer = 0; layer < BUNDLE_LAYERS && depth < SKY_DEPTH; layer++) {
      vec4 texel = texelFetch(u_bundle_layers, first + ivec2(0, layer * BUNDLE_CASCADES * tile), 0);
      depth = texel.w;
      vec3 offset = vec3(centre, is_inward == 1 ? -depth : depth) - P;
      if (depth < SKY_DEPTH && offset.z > 0.0 && offset.z < hit.travel && is_above_plane(offset, N, texel_width)) {
        hit.radiance = abs(texel.rgb);
        hit.is_back = texel.r < 0.0;
        hit.travel = offset.z;
      }
    }
    hit.is_known = hit.is_known && depth > (is_inward == 1 ? -P.z : P.z + texel_width);
  }
  return hit;
}
