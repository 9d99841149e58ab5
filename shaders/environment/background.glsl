#include "lib/limits.glsl"
#include "lib/srgb.glsl"
#include "environment/skies.glsl"
#include "state/theme.glsl"

// What lies behind everything: the sky, or while that is hidden Blender's own background.
vec3 background_at(vec2 clip)
{
  if (!SKY_IS_SHOWN) {
    return to_working(srgb_decoded(theme_shown(clip)));
  }
  vec3 light = sky_along((u_view.clip_to_sky * vec4(clip, 1.0, 0.0)).xyz, SKY_BLUR);
  return min(as_shown(light), vec3(LARGEST_HALF));
}
