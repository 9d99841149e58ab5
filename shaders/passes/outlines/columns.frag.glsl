// The second half of the distance transform, down the column, and the outline's premultiplied colour.

#include "passes/outlines/marks.glsl"

uniform ViewRecord u_view;
uniform sampler2D u_offsets;
uniform sampler2D u_opaque_depth;
// How much the transparent surfaces before the outlined objects let through.
uniform sampler2D u_transmittance;
uniform int u_reach;
uniform int u_glow;
// 1 if the marks are lines, which are painted too.
uniform int u_is_inner;
// The opacity of an outline behind other objects.
uniform float u_hidden;
out vec4 o_outline;

// Pixels of depth for each pixel sideways. A floor seen at 5 degrees does not hide what is on it.
#define STEEPEST_FLOOR 12.0

bool is_covered(ivec2 pixel, float depth, float pixels_away)
{
  float slack = (u_view.pixel.x + u_view.pixel.y * depth) * STEEPEST_FLOOR * pixels_away;
  return texelFetch(u_opaque_depth, pixel, 0).x < depth - slack;
}

float strength(float away, float width)
{
  float faded = clamp(1.0 - (away - 1.0) / width, 0.0, 1.0);
  return u_glow == 1 ? faded * faded : clamp(width + 1.0 - away, 0.0, 1.0);
}

void main()
{
  ivec2 here = ivec2(gl_FragCoord.xy);
  vec4 own = mark_at(here);
  int last = textureSize(u_mask, 0).y - 1;
  vec4 winner = vec4(0.0);
  ivec2 source = here;
  float best = NONE;
  for (int y = max(here.y - u_reach, 0); y <= min(here.y + u_reach, last); y++) {
    vec2 offsets = texelFetch(u_offsets, ivec2(here.x, y), 0).xy;
    for (int i = 0; i < 2 && offsets[i] < NONE; i++) {
      ivec2 pixel = ivec2(here.x + int(offsets[i]), y);
      vec4 mark = mark_at(pixel);
      float beyond = length(vec2(pixel - here)) - mark.z;
      // Only outside the group's own pixels, and never over an outlined object that is nearer.
      if (beyond < best && (u_is_inner == 1 || own.x == 0.0 || (mark.x != own.x && mark.y < own.y))) {
        best = beyond;
        winner = mark;
        source = pixel;
      }
    }
  }
  o_outline = vec4(0.0);
  if (best < 1.0) {
    float away = best + winner.z;
    bool is_hidden = is_covered(source, winner.y, 0.1) || is_covered(here, winner.y, away);
    float uncovered = is_hidden ? 0.0 : texelFetch(u_transmittance, source, 0).x;
    float opacity = strength(away, winner.z) * mix(u_hidden, 1.0, uncovered);
    o_outline = vec4(table_at(u_styles, 2 * int(winner.w) + 1).rgb, 1.0) * opacity;
  }
}
