// Tone-maps the mean of the samples, and fades it in over the picture that was shown before.

#include "display/tone_mapping.glsl"
#ifdef CUT_OUT
#include "environment/background.glsl"
#endif
#include "lib/limits.glsl"

uniform sampler2D u_radiance;
uniform sampler2D u_unmapped;
uniform sampler2D u_before;
// How much of the new picture shows.
uniform float u_share;
// 1 if the picture has glass, and is for a file that cannot hold more light than alpha.
uniform int u_has_glass;
in vec2 v_clip;
out vec4 o_color;

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 radiance = texelFetch(u_radiance, pixel, 0);
  vec3 unmapped = texelFetch(u_unmapped, pixel, 0).rgb;
  float coverage = 1.0;
#ifdef CUT_OUT
  // The background had to be there for glass to show it. What is left is premultiplied.
  Light behind = stored(background_at(v_clip));
  radiance.a = clamp(radiance.a, 0.0, 1.0);
  radiance.rgb -= behind.radiance * (1.0 - radiance.a);
  unmapped = max(unmapped - behind.unmapped * (1.0 - radiance.a), vec3(0.0));
  // A highlight on clear glass has to cover as much as it is bright.
  vec3 highlight = u_has_glass == 1 ? min(tone_mapped(max(radiance.rgb, vec3(0.0))), vec3(1.0)) : vec3(0.0);
  radiance.a = max(radiance.a, max(highlight.r, max(highlight.g, highlight.b)));
  coverage = radiance.a > 0.004 ? radiance.a : 1.0;
#endif
  vec3 shown = tone_mapped(max(radiance.rgb, vec3(0.0)) / coverage) * coverage + unmapped;
  o_color = vec4(min(shown, vec3(LARGEST_HALF)), radiance.a);
  if (u_share < 1.0) {
    o_color = mix(texelFetch(u_before, pixel, 0), o_color, u_share);
  }
}
