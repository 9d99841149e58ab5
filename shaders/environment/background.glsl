#include "display/light.glsl"

// Blender's background as the screen shows it, from 0 to 1.
vec3 theme_shown(vec2 clip)
{
  float outward = u_sky.theme[0].w > 0.0 ? length(clip) * sqrt(0.5) : 0.5 - 0.5 * clip.y;
  return mix(u_sky.theme[0].rgb, u_sky.theme[1].rgb, outward);
}

// What lies behind everything: the sky, or while that is hidden Blender's own background.
Light background_at(vec2 clip)
{
  if (!SKY_IS_SHOWN) {
    return light_of(vec3(0.0), to_working(srgb_decoded(theme_shown(clip))));
  }
  vec3 ray = (u_view.clip_to_sky * vec4(clip, 1.0, 0.0)).xyz;
  vec3 sky = sky_along(u_view.eye.w > 0.0 ? projected(u_view.eye.xyz, ray) : ray, SKY_BLUR);
  return light_of(min(sky, vec3(LARGEST_HALF)), vec3(0.0));
}
