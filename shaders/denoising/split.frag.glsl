// The light without its surfaces' colours, and what steers the filter.

#include "denoising/demodulation.glsl"

// The means of what guides.frag.glsl writes.
uniform sampler2D u_colors;
uniform sampler2D u_shapes;
// By what share of the samples one half is the larger.
uniform float u_imbalance;

out vec4 o_light;
// The normal's x and y, the depth, and the noise.
out vec4 o_guide;

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 shape = texelFetch(u_shapes, pixel, 0);
  o_light = light_alone(texelFetch(u_colors, pixel, 0).rgb);
  // The halves can agree in one pixel by chance, but hardly in all of its neighbours.
  // Roots are averaged, so that a bright edge nearby does not pass for noise.
  vec2 roots = vec2(0.0);
  for (int i = 0; i < 25; i++) {
    ivec2 beside = clamp(pixel + 2 * ivec2(i % 5, i / 5) - 4, ivec2(0), ivec2(u_view.size.xy) - 1);
    float apart = texelFetch(u_colors, beside, 0).w - u_imbalance * brightness(o_light);
    bool is_alike = distance(texelFetch(u_shapes, beside, 0).xyz, shape.xyz) < 0.5;
    roots += is_alike ? vec2(sqrt(abs(apart)), 1.0) : vec2(0.0);
  }
  o_guide = vec4(shape.xyw, shape.w == 0.0 ? 0.0 : pow(roots.x / roots.y, 2.0) * inversesqrt(max(length(shape.xyz), 1.0)));
}
