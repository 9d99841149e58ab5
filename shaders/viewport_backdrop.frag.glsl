// The share of the theme's background that Blender has put into the overlay layer.

#include "theme.glsl"
#include "viewport_coverage.glsl"

in vec2 v_clip;
out vec4 o_color;

void main()
{
  vec2 covered = blender_coverage(ivec2(gl_FragCoord.xy));
  vec3 background = pow(theme_shown(v_clip), vec3(OVERLAY_GAMMA));
  vec3 share = background * (1.0 - covered.x) * (1.0 - covered.y);
  // Without ink there is only background, and taking it all leaves none of Blender's dither.
  o_color = vec4(covered.y == 0.0 ? vec3(1.0) : share, 0.0);
}
