// Paints a count of surfaces over the picture. Blended as premultiplied alpha.

#include "lib/heat.glsl"

uniform sampler2D u_counts;
out vec4 o_color;

void main()
{
  float count = texelFetch(u_counts, ivec2(gl_FragCoord.xy), 0).x;
#ifdef Z_FIGHTING
  o_color = count > 1.0 ? vec4(1.0, 0.0, 1.0, 1.0) : vec4(0.0);
#else
  o_color = count > 0.0 ? vec4(heat((count - 1.0) / 8.0), 1.0) : vec4(0.0);
#endif
}
