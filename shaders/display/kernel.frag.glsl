// The effects that look at one pixel and its neighbours. The blur is in blur.frag.glsl.

#include "lib/srgb.glsl"

uniform sampler2D u_picture;
// Rows of a 3x3 kernel, from the top. It works on sRGB values, as in a paint program.
uniform vec3 u_above;
uniform vec3 u_beside;
uniform vec3 u_below;
uniform float u_offset;
// What each channel gives to the grey, or zero to keep the colours.
uniform vec3 u_gray;
uniform float u_strength;
out vec4 o_color;

vec3 encoded_at(int x, int y)
{
  ivec2 pixel = clamp(ivec2(gl_FragCoord.xy) + ivec2(x, y), ivec2(0), textureSize(u_picture, 0) - 1);
  return srgb_encoded(max(texelFetch(u_picture, pixel, 0).rgb, vec3(0.0)));
}

void main()
{
  vec4 before = texelFetch(u_picture, ivec2(gl_FragCoord.xy), 0);
  vec3 total = vec3(u_offset);
  for (int i = 0; i < 3; i++) {
    total += u_above[i] * encoded_at(i - 1, 1) + u_beside[i] * encoded_at(i - 1, 0) +
             u_below[i] * encoded_at(i - 1, -1);
  }
  vec3 after = srgb_decoded(max(mix(encoded_at(0, 0), total, u_strength), vec3(0.0)));
  if (u_gray.g > 0.0) {
    after = mix(before.rgb, vec3(dot(before.rgb, u_gray)), u_strength);
  }
  o_color = vec4(after, before.a);
}
