// Tone-mapped radiance, to be added to the unmapped layer. That has the coverage already.

#include "display/tone_mapping.glsl"

uniform sampler2D u_radiance;
out vec4 o_color;

void main()
{
  vec3 radiance = texelFetch(u_radiance, ivec2(gl_FragCoord.xy), 0).rgb;
  o_color = vec4(tone_mapped(max(radiance, vec3(0.0))), 0.0);
}
