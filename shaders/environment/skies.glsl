#include "lib/atlas.glsl"
#include "lib/tone.glsl"
#include "state/view.glsl"

uniform SkyRecord u_sky;
// An array of one cube: uploading a plain cube repeats its first face six times.
uniform samplerCubeArray u_sky_faces;
uniform sampler2D u_sky_levels;

#define SKY_STRENGTH u_sky.light.x
#define SKY_WHITE u_sky.light.y
#define SKY_BLUR u_sky.light.z
#define SKY_IS_SHOWN (u_sky.light.w > 0.0)

// As in drawing/environment/prefilter.py.
#define ROUGHEST_LEVEL 8.0
#define SMALLEST_LEVEL 16.0

vec3 to_working(vec3 rec709)
{
  return (u_sky.rec709_to_working * vec4(rec709, 0.0)).rgb;
}

vec3 sky_along(vec3 direction, float roughness)
{
  vec3 in_cube = (u_sky.world_to_cube * vec4(direction, 0.0)).xyz;
  float lod = roughness * ROUGHEST_LEVEL;
  vec3 light = vec3(0.0);
  if (lod < 1.0) {
    light = textureLod(u_sky_faces, vec4(in_cube, 0.0), 0.0).rgb * (1.0 - lod);
  }
  if (lod > 0.0) {
    light += atlas_at(u_sky_levels, in_cube, max(lod, 1.0), SMALLEST_LEVEL) * min(lod, 1.0);
  }
  return to_working(light) * SKY_STRENGTH;
}

vec3 as_shown(vec3 light)
{
  return tone_mapped(light, SKY_WHITE);
}
