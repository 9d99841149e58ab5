// Outlines, for the overlay layer. Blended as premultiplied alpha.

#include "lib/srgb.glsl"

uniform sampler2D u_outlines;
out vec4 o_color;

void main()
{
  vec4 outline = texelFetch(u_outlines, ivec2(gl_FragCoord.xy), 0);
  vec3 shown = srgb_encoded(outline.rgb / max(outline.a, 1e-6));
  o_color = vec4(pow(shown, vec3(OVERLAY_GAMMA)), 1.0) * outline.a;
}
