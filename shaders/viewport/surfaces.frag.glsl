// Puts our frame in the place of the surfaces that the coverage mask marks as ours.

#include "viewport/coverage.glsl"
#include "viewport/redrawn.glsl"

out vec4 o_color;

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  if (u_frame_is_all == 0 && (!is_redrawn(pixel, true) || is_unsupported(pixel))) {
    discard;
  }
  o_color = vec4(frame_at(pixel), 1.0);
}
