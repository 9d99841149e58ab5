// The share of the theme's background that Blender has put into the overlay layer.

#include "viewport_coverage.glsl"

uniform vec3 u_inner;
uniform vec3 u_outer;
uniform int u_shape;
in vec2 v_clip;
out vec4 o_color;

#define SHAPE_RADIAL 1
#define DISPLAY_GAMMA 2.2

vec3 theme_background()
{
  float outward = u_shape == SHAPE_RADIAL ? length(v_clip) * sqrt(0.5) : 0.5 - 0.5 * v_clip.y;
  vec3 encode = vec3(1.0 / DISPLAY_GAMMA);
  return pow(mix(pow(u_inner, encode), pow(u_outer, encode), outward), vec3(DISPLAY_GAMMA));
}

void main()
{
  vec2 covered = blender_coverage(ivec2(gl_FragCoord.xy));
  // Without ink there is only background, and taking it all leaves none of Blender's dither.
  vec3 share = theme_background() * (1.0 - covered.x) * (1.0 - covered.y);
  o_color = vec4(covered.y == 0.0 ? vec3(1.0) : share, 0.0);
}
