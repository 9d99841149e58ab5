// Sway, as a game's foliage shader would have it.

#include "materials/material.glsl"

// `weights` holds six bits for each channel of the vertex's colour.
vec3 sway(vec4 wind, float material, float weights, vec3 origin)
{
  int channel = int(material_at(material).wind_channel) - 1;
  float weight = channel < 0 ? 0.0 : float((int(weights) >> (6 * channel)) & 63) / 63.0;
  // Each instance's place gives it a phase of its own.
  float phase = wind.z + dot(origin, vec3(1.7, 2.3, 0.9));
  float gust = 0.5 + 0.35 * sin(phase) + 0.15 * sin(3.0 * phase + 1.0);
  return vec3(wind.xy * weight * gust, 0.0);
}
