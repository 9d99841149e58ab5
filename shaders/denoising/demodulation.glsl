// Parting a pixel's light from its surface's colour, and from the background of a cut-out picture.

#include "environment/background.glsl"

uniform sampler2D u_radiance;

// About what gloss adds to any colour, and it keeps black from being divided by.
#define LEAST_COLOR 0.04

vec3 behind_pixel()
{
  return stored(background_at(2.0 * gl_FragCoord.xy * u_view.size.zw - 1.0)).radiance;
}

vec3 showing_through(float coverage)
{
  return IS_CUT_OUT ? behind_pixel() * (1.0 - coverage) : vec3(0.0);
}

vec4 light_alone(vec3 color)
{
  vec4 radiance = texelFetch(u_radiance, ivec2(gl_FragCoord.xy), 0);
  return vec4(within_half((radiance.rgb - showing_through(radiance.a)) / (color + LEAST_COLOR)), radiance.a);
}

float brightness(vec4 light)
{
  return dot(light, vec4(0.3, 0.5, 0.2, IS_CUT_OUT ? 1.0 : 0.0));
}
