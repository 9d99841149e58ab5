// The share of the theme's background that Blender has put into the overlay layer.

#include "environment/background.glsl"
#include "viewport/coverage.glsl"

in vec2 v_clip;
out vec4 o_color;

void main()
{
  vec2 covered = blender_coverage(ivec2(gl_FragCoord.xy));
  // Without lines there is only background, and taking it all leaves none of Blender's dither.
  o_color = vec4(1.0, 1.0, 1.0, 0.0);
  if (covered.y > 0.0) {
    vec3 background = pow(theme_shown(v_clip), vec3(OVERLAY_GAMMA));
    o_color.rgb = background * (1.0 - covered.x) * (1.0 - covered.y);
  }
}
