// The second half of the distance transform, down the column, and the outline's premultiplied colour.

#include "lib/table.glsl"

uniform ViewRecord u_view;
uniform sampler2D u_mask;
uniform sampler2D u_offsets;
uniform sampler2D u_opaque_depth;
uniform sampler2D u_colors;
uniform int u_reach;
uniform int u_glow;
// The opacity of an outline behind other objects.
uniform float u_hidden;
out vec4 o_outline;

#define NONE 1000.0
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
  vec4 own = texelFetch(u_mask, here, 0);
  int last = textureSize(u_mask, 0).y - 1;
  vec4 winner = vec4(0.0);
  ivec2 source = here;
  float best = NONE;
  for (int y = max(here.y - u_reach, 0); y <= min(here.y + u_reach, last); y++) {
    vec2 offsets = texelFetch(u_offsets, ivec2(here.x, y), 0).xy;
    for (int i = 0; i < 2 && offsets[i] < NONE; i++) {
      ivec2 pixel = ivec2(here.x + int(offsets[i]), y);
      vec4 mark = texelFetch(u_mask, pixel, 0);
      float beyond = length(vec2(pixel - here)) - mark.z;
      // Only outside the group's own pixels, and never over an outlined object that is nearer.
      if (beyond < best && (own.x == 0.0 || (mark.x != own.x && mark.y < own.y))) {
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
    float opacity = strength(away, winner.z) * (is_hidden ? u_hidden : 1.0);
    o_outline = vec4(table_at(u_colors, int(winner.w)).rgb, 1.0) * opacity;
  }
}
