// Enlarges a picture, and keeps its edges as sharp as the coverage mask has them (Kopf et al.
// 2007, "Joint Bilateral Upsampling"). Its pixels lie on those of the mask, `u_stride` apart.

#include "viewport/mask.glsl"

uniform sampler2D u_picture;
uniform int u_stride;

out vec4 o_color;

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float own = texelFetch(u_coverage_mask, pixel, 0).y;
  vec2 place = vec2(pixel) / float(u_stride) + 1e-3;
  vec4 total = vec4(0.0);
  float weights = 0.0;
  for (int i = 0; i < 4; i++) {
    ivec2 corner = ivec2(i % 2, i / 2);
    ivec2 shaded = min(ivec2(place) + corner, textureSize(u_picture, 0) - 1);
    float other = texelFetch(u_coverage_mask, u_stride * shaded, 0).y;
    float apart = 2.0 * abs(other - own);
    vec2 shares = 1.02 - abs(vec2(corner) - fract(place));
    float unlike = 0.02 + (min(own, other) > 0.0 ? min(apart, 1.0 - apart) : apart);
    float weight = shares.x * shares.y / (unlike * unlike * unlike);
    total += weight * texelFetch(u_picture, shaded, 0);
    weights += weight;
  }
  o_color = total / weights;
}
