#include "state/theme.glsl"

uniform sampler2D u_transmittance;

in vec2 v_clip;

float uncovered_here()
{
  return texelFetch(u_transmittance, ivec2(gl_FragCoord.xy), 0).r;
}

vec3 theme_here()
{
  return pow(theme_shown(v_clip), vec3(OVERLAY_GAMMA)) * uncovered_here();
}
