// The background and our surfaces, with Blender's alphas estimated instead of read back.
//
// The theme's background stays in the overlay layer, where lines have covered just their share of
// it. This writes what the wanted colour has beyond the theme, for layers.frag.glsl to share out.

#include "viewport/background.glsl"
#include "viewport/estimate.glsl"
#include "viewport/redrawn.glsl"

// The part of the picture that our frame can have: left, bottom, right, top.
uniform vec4 u_frame_rect;

// w: 1 where our frame replaces Blender's picture.
out vec4 o_color;

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  bool is_ours = all(greaterThan(vec4(v_clip, u_frame_rect.zw), vec4(u_frame_rect.xy, v_clip)));
  is_ours = is_ours && (u_frame_is_all != 0 || is_redrawn(pixel));
  vec3 wanted = is_ours ? frame_at(pixel) : shown_background(v_clip) * uncovered_here();
#ifdef KEEPS_THEME
  // As the overlay layer would hold it. What goes to the scene layer is converted back.
  vec3 beyond = pow(srgb_encoded(max(wanted, vec3(0.0))), vec3(OVERLAY_GAMMA)) - theme_here();
  wanted = min(beyond, vec3(0.0)) + srgb_decoded(pow(max(beyond, vec3(0.0)), vec3(1.0 / OVERLAY_GAMMA)));
#endif
  o_color = vec4(wanted, is_ours ? 1.0 : 0.0);
}
