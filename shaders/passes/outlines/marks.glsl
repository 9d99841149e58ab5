// Reading what mask.frag.glsl has written.

#include "lib/table.glsl"

uniform sampler2D u_mask;
// Two texels for each style: its group and width, and its colour. Style 0 is no outline.
uniform sampler2D u_styles;

#define NONE 1000.0

// A pixel's group, its depth, its outline's width in pixels, and its style.
vec4 mark_at(ivec2 pixel)
{
  vec2 mask = texelFetch(u_mask, pixel, 0).xy;
  vec2 style = table_at(u_styles, 2 * int(mask.x)).xy;
  return vec4(style.x, mask.y, style.y, mask.x);
}
