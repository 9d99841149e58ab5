// What estimate.frag.glsl has found, for the scene layer, or to be subtracted from the OVERLAY.
// Under a view transform that is not plain sRGB the two do not add up, so the WHOLE_THEME goes.

#include "viewport/estimate.glsl"

uniform sampler2D u_estimate;

out vec4 o_color;

void main()
{
  vec4 estimate = texelFetch(u_estimate, ivec2(gl_FragCoord.xy), 0);
  o_color = max(estimate, vec4(0.0));
#ifdef OVERLAY
  o_color = vec4(max(-estimate.rgb, vec3(0.0)), 0.0);
#endif
#ifdef WHOLE_THEME
  o_color = vec4(theme_here(), 0.0);
#endif
}
