// Light on its way to the screen, in the two layers that a frame has.

#include "environment/skies.glsl"
#include "lib/limits.glsl"

struct Light {
  // It is averaged over the samples, and then tone-mapped.
  vec3 radiance;
  // Added after tone mapping, so that it matches the surfaces that Blender draws itself.
  vec3 unmapped;
};

Light light_of(vec3 radiance, vec3 unmapped)
{
  Light light;
  light.radiance = radiance;
  light.unmapped = unmapped;
  return light;
}

// As a frame holds it: within half floats, and in one layer if no tone mapping is to follow.
// One sample of radiance can be negative, as a correction to others.
Light stored(Light light)
{
  float apart = UNMAPPED == UNMAPPED_NOTHING ? 0.0 : 1.0;
  return light_of(within_half(light.radiance + light.unmapped * (1.0 - apart)),
                  clamp(light.unmapped * apart, 0.0, LARGEST_HALF));
}
