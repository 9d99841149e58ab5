// Outlines, for the overlay layer. Blended as premultiplied alpha.

#include "lib/srgb.glsl"

uniform sampler2D u_ink;
uniform float u_weight;
out vec4 o_color;

void main()
{
  vec4 ink = texelFetch(u_ink, ivec2(gl_FragCoord.xy), 0) * u_weight;
  vec3 shown = srgb_encoded(ink.rgb / max(ink.a, 1e-6));
  o_color = vec4(pow(shown, vec3(OVERLAY_GAMMA)), 1.0) * ink.a;
}
