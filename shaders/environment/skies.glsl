#include "lib/atlas.glsl"
#include "lib/srgb.glsl"
#include "state/view.glsl"

uniform SkyRecord u_sky;
// Each face inside a border of one texel.
uniform sampler2DArray u_sky_faces;
uniform sampler2D u_sky_levels;

#define SKY_STRENGTH u_sky.light.x
#define UNMAPPED u_sky.light.y
#define SKY_BLUR u_sky.light.z
#define SKY_IS_SHOWN (u_sky.light.w > 0.0)
#define IS_CUT_OUT (u_sky.film.x > 0.0)
#define SKY_BORDER u_sky.faces.x
#define SKY_PACKED_TAPS int(4.0 * u_sky.faces.y)

vec3 to_working(vec3 rec709)
{
  return (u_sky.rec709_to_working * vec4(rec709, 0.0)).rgb;
}

// Filters a sky that is packed into bytes. The hardware cannot filter a shared exponent.
vec3 packed_sky(vec2 uv, int face)
{
  vec2 place = uv / SKY_BORDER - 0.5;
  vec3 light = vec3(0.0);
  for (int i = 0; i < SKY_PACKED_TAPS; i++) {
    vec2 corner = floor(place) + vec2(ivec2(i % 2, i / 2));
    vec2 weights = 1.0 - abs(place - corner);
    vec4 texel = texelFetch(u_sky_faces, ivec3(ivec2(corner), face), 0);
    float stops = (255.0 * texel.a - float(NEUTRAL_EXPONENT)) / float(STEPS_PER_STOP);
    light += srgb_decoded(texel.rgb) * exp2(stops) * weights.x * weights.y;
  }
  return light;
}

vec3 sharp_sky(vec3 in_cube)
{
  vec3 point = face_point(in_cube);
  vec2 uv = SKY_BORDER + point.xy * (1.0 - 2.0 * SKY_BORDER);
  if (SKY_PACKED_TAPS > 0) {
    return packed_sky(uv, int(point.z));
  }
  return textureLod(u_sky_faces, vec3(uv, point.z), 0.0).rgb;
}

vec3 sky_along(vec3 direction, float roughness)
{
  vec3 in_cube = (u_sky.world_to_cube * vec4(direction, 0.0)).xyz;
  float lod = roughness * float(ROUGHEST_LEVEL);
  float first_level = SKY_BORDER > 0.0 ? 1.0 : 0.0;
  float sharpness = max(first_level - lod, 0.0);
  vec3 light = vec3(0.0);
  if (sharpness > 0.0) {
    light = sharp_sky(in_cube) * sharpness;
  }
  if (sharpness < 1.0) {
    light += atlas_at(u_sky_levels, only_chain(u_sky_levels), in_cube, max(lod, first_level)) * (1.0 - sharpness);
  }
  return to_working(max((u_sky.finish * vec4(light, 0.0)).rgb, vec3(u_sky.film.y))) * SKY_STRENGTH;
}

// The direction in the sky that a ray shows. With a ground, the sky lies on a floor and on a dome
// round the place that it was photographed from.
vec3 projected(vec3 origin, vec3 direction)
{
  float radius = u_sky.faces.w;
  vec3 ray = normalize(direction);
  vec3 from = origin - vec3(0.0, 0.0, u_sky.faces.z);
  float middle = -dot(from, ray);
  float square = middle * middle + radius * radius - dot(from, from);
  float to_dome = middle + sqrt(max(square, 0.0));
  float to_floor = ray.z < 0.0 && origin.z > 0.0 ? origin.z / -ray.z : to_dome;
  return square > 0.0 && to_dome > 0.0 && radius > 0.0 ? from + ray * min(to_dome, to_floor) : direction;
}
