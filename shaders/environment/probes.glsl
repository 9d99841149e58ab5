// The light that arrives from afar: a probe's picture inside its volume, and else the sky.

#include "environment/skies.glsl"

uniform ProbeRecord u_probe;
uniform sampler2D u_probe_levels;

// As in drawing/environment/probe_volumes.py.
#define SHAPE_NONE 0.0
#define SHAPE_BOX 2.0
#define REFLECTS_SKY_ALONE (u_probe.shapes.w > 0.0)

float probe_weight(vec3 position)
{
#ifndef PROBE
  return 0.0;
#else
  if (u_probe.shapes.x == SHAPE_NONE) {
    return u_probe.position.w;
  }
  vec3 local = abs((u_probe.world_to_influence * vec4(position, 1.0)).xyz);
  float reach = u_probe.shapes.x == SHAPE_BOX ? max(local.x, max(local.y, local.z)) : length(local);
  // A room's floor lies on the border of the room's box, and must count as inside.
  return clamp((1.001 - reach) / max(u_probe.shapes.z, 1e-4), 0.0, 1.0);
#endif
}

// From the probe to where the ray leaves its volume. Lagarde and Zanuttini 2012, "Local
// Image-based Lighting with Parallax-corrected Cubemaps".
vec3 parallax_corrected(vec3 position, vec3 direction)
{
  if (u_probe.shapes.y == SHAPE_NONE) {
    return direction;
  }
  vec3 from = (u_probe.world_to_parallax * vec4(position, 1.0)).xyz;
  vec3 along = (u_probe.world_to_parallax * vec4(direction, 0.0)).xyz;
  vec3 to_walls = (1.0 - from * sign(along)) / max(abs(along), vec3(1e-9));
  float square = dot(along, along);
  float middle = -dot(from, along) / square;
  float to_sphere = middle + sqrt(max(middle * middle + (1.0 - dot(from, from)) / square, 0.0));
  bool is_box = u_probe.shapes.y == SHAPE_BOX;
  float travel = is_box ? min(to_walls.x, min(to_walls.y, to_walls.z)) : to_sphere;
  return position + direction * max(travel, 1e-4) - u_probe.position.xyz;
}

// What a flat mirror's picture has along a ray, and how much that counts beside the sky.
vec4 in_flat_mirror(vec3 position, vec3 direction, float roughness)
{
  // The distance to what the ray meets is not known. It matters only where the normal is tilted.
  float depth = abs(view_depth(position));
  vec4 clip = u_probe.world_to_parallax * vec4(position + direction * 0.2 * depth, 1.0);
  vec4 seen = textureLod(u_probe_levels, 0.5 + 0.5 * clip.xy / clip.w, 0.0);
  bool is_on_plane = abs(dot(u_probe.mirror, vec4(position, 1.0))) < 2e-3 * depth && clip.w > 0.0;
  float trust = (1.0 - smoothstep(0.2, 0.6, roughness)) * min(4.0 * seen.a, 1.0);
  return vec4(seen.rgb, is_on_plane ? trust : 0.0);
}

vec3 environment_along(vec3 position, vec3 direction, float roughness)
{
  float weight = probe_weight(position);
  vec3 light = vec3(0.0);
  if (weight < 1.0) {
    light = sky_along(direction, roughness) * (1.0 - weight);
  }
  if (dot(u_probe.mirror, u_probe.mirror) > 0.0) {
    vec4 seen = in_flat_mirror(position, direction, roughness);
    light = mix(light, seen.rgb, seen.a);
  }
  if (weight > 0.0) {
    vec3 seen = parallax_corrected(position, direction);
    // The frame NATIVE of cubemap/frames.py.
    vec3 in_cube = vec3(-seen.x, seen.z, -seen.y);
    float lod = roughness * ROUGHEST_LEVEL;
    light += to_working(atlas_at(u_probe_levels, in_cube, lod, SMALLEST_LEVEL)) * weight;
  }
  return light;
}
