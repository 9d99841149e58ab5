// The background and our surfaces, with Blender's alphas estimated instead of read back.
//
// The theme's background stays in the overlay layer, where lines have covered just their share of
// it. The scene layer gets what the wanted colour has beyond the theme. With OVERLAY this writes
// what it lacks of the theme instead, to be subtracted from the overlay layer.

#include "viewport/background.glsl"
#include "viewport/redrawn.glsl"

uniform sampler2D u_transmittance;
// The part of the picture that our frame can have: left, bottom, right, top.
uniform vec4 u_frame_rect;
// 0 under a view transform that is not plain sRGB, with which the two layers do not add up.
uniform int u_keeps_theme;
in vec2 v_clip;
out vec4 o_color;

// Between the scene layer's values and the overlay layer's that look the same.
vec3 to_overlay(vec3 light)
{
  return pow(srgb_encoded(max(light, vec3(0.0))), vec3(OVERLAY_GAMMA));
}

vec3 from_overlay(vec3 shown)
{
  return srgb_decoded(pow(max(shown, vec3(0.0)), vec3(1.0 / OVERLAY_GAMMA)));
}

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float uncovered = texelFetch(u_transmittance, pixel, 0).r;
  bool is_ours = all(greaterThan(vec4(v_clip, u_frame_rect.zw), vec4(u_frame_rect.xy, v_clip)));
  if (is_ours && u_frame_is_all == 0) {
    is_ours = is_redrawn(pixel);
  }
  vec3 wanted = frame_at(pixel);
  if (!is_ours) {
    wanted = shown_background(v_clip) * uncovered;
  }
  vec3 theme = pow(theme_shown(v_clip), vec3(OVERLAY_GAMMA)) * uncovered;
#ifdef OVERLAY
  o_color = vec4(u_keeps_theme == 1 ? max(theme - to_overlay(wanted), vec3(0.0)) : theme, 0.0);
#else
  vec3 added = u_keeps_theme == 1 ? from_overlay(to_overlay(wanted) - theme) : wanted;
  // Blended as premultiplied alpha, so the background is added and our frame replaces.
  o_color = vec4(added, is_ours ? 1.0 : 0.0);
#endif
}
