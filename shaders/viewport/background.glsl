#include "display/tone_mapping.glsl"
#include "environment/background.glsl"

vec3 shown_background(vec2 clip)
{
  Light light = background_at(clip);
  return SKY_IS_SHOWN ? min(tone_mapped(light.radiance), vec3(LARGEST_HALF)) : light.unmapped;
}
