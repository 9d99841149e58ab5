// One pass of the filter, over neighbours that lie `u_step` pixels apart.

#include "denoising/demodulation.glsl"

uniform sampler2D u_light;
uniform sampler2D u_guide;
uniform sampler2D u_colors;
uniform int u_step;
// 1 to put the colours back.
uniform int u_is_last;

out vec4 o_light;

// Light may differ by so many times the noise, and normals by about so many radians.
#define NOISE_WIDTH 3.0
#define NORMAL_WIDTH 0.25

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 own = texelFetch(u_guide, pixel, 0);
  vec4 light = texelFetch(u_light, pixel, 0);
  float slope = inversesqrt(max(1.0 - dot(own.xy, own.xy), 0.01));
  float depth_width = 2.0 * slope * float(u_step) * (u_view.pixel.x + u_view.pixel.y * abs(own.z)) + 2e-3 * abs(own.z);
  vec4 total = vec4(0.0);
  float weights = 0.0;
  for (int i = 0; i < 9; i++) {
    ivec2 offset = ivec2(i % 3, i / 3) - 1;
    ivec2 beside = clamp(pixel + u_step * offset, ivec2(0), ivec2(u_view.size.xy) - 1);
    vec4 guide = texelFetch(u_guide, beside, 0);
    vec4 difference = texelFetch(u_light, beside, 0) - light;
    // Each pass has left less noise for the next.
    float noise = NOISE_WIDTH * sqrt(own.w * guide.w * inversesqrt(float(u_step)));
    vec4 apart = vec4((guide.xy - own.xy) / NORMAL_WIDTH, (guide.z - own.z) / max(depth_width, 1e-12), brightness(abs(difference)) / max(noise, 1e-12));
    float weight = exp2(-min(dot(apart, apart), 60.0) - float(abs(offset.x) + abs(offset.y)));
    total += weight * difference;
    weights += weight;
  }
  o_light = light + total / weights;
  if (u_is_last == 1) {
    // Only the change goes through the division, so that what is not smoothed stays exact.
    vec3 color = texelFetch(u_colors, pixel, 0).rgb;
    vec4 change = o_light - light_alone(color);
    change.rgb = change.rgb * (color + LEAST_COLOR) + showing_through(1.0 + change.a);
    o_light = texelFetch(u_radiance, pixel, 0) + change;
  }
}
