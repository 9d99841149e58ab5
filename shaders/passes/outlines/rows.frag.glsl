// The first half of a separable distance transform: along its row, the marked pixel whose outline
// reaches here best, and the best one of any other group. Outlines can then cross other objects.

#include "passes/outlines/marks.glsl"

uniform int u_reach;
// The two offsets in x.
out vec4 o_offsets;

void main()
{
  ivec2 here = ivec2(gl_FragCoord.xy);
  int last = textureSize(u_mask, 0).x - 1;
  // The offset, its distance beyond the outline's width, and its group.
  vec3 best = vec3(NONE, NONE, 0.0);
  vec3 other = best;
  for (int x = max(here.x - u_reach, 0); x <= min(here.x + u_reach, last); x++) {
    vec4 mark = mark_at(ivec2(x, here.y));
    float offset = float(x - here.x);
    vec3 found = vec3(offset, mark.x > 0.0 ? abs(offset) - mark.z : NONE, mark.x);
    if (found.y < best.y) {
      other = found.z != best.z ? best : other;
      best = found;
    }
    else if (found.y < other.y && found.z != best.z) {
      other = found;
    }
  }
  o_offsets = vec4(best.x, other.x, 0.0, 0.0);
}
