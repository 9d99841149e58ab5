#include "lib/tone.glsl"

uniform ViewRecord u_view;
uniform SkyRecord u_sky;
// An array of one cube: uploading a plain cube repeats its first face six times.
uniform samplerCubeArray u_sky_faces;

vec3 sky_along(vec3 direction)
{
  vec3 in_cube = (u_sky.world_to_cube * vec4(direction, 0.0)).xyz;
  return textureLod(u_sky_faces, vec4(in_cube, 0.0), 0.0).rgb * u_sky.light.x;
}

vec3 as_shown(vec3 rec709)
{
  return (u_sky.rec709_to_working * vec4(tone_mapped(rec709, u_sky.light.y), 0.0)).rgb;
}

vec3 sky_at(vec2 clip)
{
  return as_shown(sky_along((u_view.clip_to_sky * vec4(clip, 1.0, 0.0)).xyz));
}
