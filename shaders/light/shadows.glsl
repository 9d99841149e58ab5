// Looking into the shadow atlas of drawing/light/shadow_atlas.py.

#include "lib/random.glsl"
#include "light/maps.glsl"

uniform ShadowRecord u_shadows;
uniform sampler2D u_shadow_depths;

#define SKY_SAMPLES int(u_shadows.counts.x)

// The share of a source's light that arrives at a point. `normal` is on the side of the light.
float visibility(int source, vec3 position, vec3 normal)
{
  vec4 tiles = u_shadows.sources[source].tiles;
  mat4 to_source = u_shadows.sources[source].world_to_source;
  bool is_cube = tiles.w == 6.0;
  int cascade = cascade_of(u_shadows.sources[source].spheres[0], u_shadows.sources[source].spheres[1], clamp(int(tiles.w), 1, MOST_CASCADES), position);
  vec4 sphere = is_cube ? vec4(0.0, 0.0, 0.0, 1.0) : u_shadows.sources[source].spheres[cascade];
  vec3 local = (to_source * vec4(position - sphere.xyz, 1.0)).xyz;
  vec3 extent = abs(local);
  int axis = extent.x >= max(extent.y, extent.z) ? 0 : extent.y >= extent.z ? 1 : 2;
  int side = !is_cube ? 5 : 2 * axis + (seen_along(2 * axis, local).z > 0.0 ? 1 : 0);
  vec3 P = seen_along(side, local);
  vec3 N = seen_along(side, (to_source * vec4(normal, 0.0)).xyz);
  float half_width = is_cube ? -P.z : sphere.w;
  float texel_width = 2.0 * half_width / max(tiles.z, 1.0);
  int taps = int(u_shadows.counts.y);
  // Lifted, or the foot of a thin wall would share its texels with the light beyond the wall.
  vec3 lifted = P + N * texel_width * 0.5 * float(taps + 1);
  vec2 place = (0.5 + 0.5 * lifted.xy / max(is_cube ? -lifted.z : sphere.w, 1e-20)) * tiles.z;
  // Over the samples this blends neighbouring texels, whose corners would show as saw teeth.
  place += u_shadows.counts.z > 0.0 ? quasi_random(ivec2(gl_FragCoord.xy), 2, u_shadows.counts.z).xy - 0.5 : vec2(0.0);
  vec2 corner = tiles.xy + vec2(tiles.z * float(is_cube ? side : cascade), 0.0);
  float hidden = 0.0;
  // Percentage-closer filtering (Reeves et al. 1987), with a box of one texel less than the taps.
  for (int i = 0; i < taps * taps; i++) {
    vec2 cell = floor(place) + vec2(ivec2(i % taps, i / taps) - taps / 2);
    vec2 overlap = taps == 1 ? vec2(1.0) : 0.5 * clamp(1.5 - abs(cell + 0.5 - place), 0.0, 1.0);
    cell = clamp(cell, 0.0, max(tiles.z - 1.0, 0.0));
    float depth = texelFetch(u_shadow_depths, ivec2(corner + cell), 0).x;
    vec2 centre = (2.0 * (cell + 0.5) / max(tiles.z, 1.0) - 1.0) * (is_cube ? depth : sphere.w);
    bool blocks = depth < -P.z && is_above_plane(vec3(centre, -depth) - P, N, texel_width);
    hidden += blocks ? overlap.x * overlap.y : 0.0;
  }
  bool is_mapped = tiles.w > 0.0 && max(abs(P.x), abs(P.y)) <= half_width;
  return is_mapped ? 1.0 - hidden : 1.0;
}

// The way to the light of a source that is a direction.
vec3 towards_source(int source)
{
  mat4 to_source = u_shadows.sources[source].world_to_source;
  return vec3(to_source[0].z, to_source[1].z, to_source[2].z);
}

vec3 turned_towards(vec3 normal, vec3 direction)
{
  return dot(normal, direction) < 0.0 ? -normal : normal;
}
