// The background and our surfaces, with Blender's alphas estimated instead of read back.
//
// The theme's background stays in the overlay layer, where lines have covered just their share of
// it. The scene layer gets what the wanted colour has beyond the theme. With OVERLAY this writes
// what it lacks of the theme instead, to be subtracted from the overlay layer.
//
// On a slow card, SKY_ALONE first works both out for fewer pixels, with the overlay's part as
// negative values. THINNED then enlarges that. Both are for Solid mode, which keeps the theme.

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

vec3 theme_in_overlay() { return pow(theme_shown(v_clip), vec3(OVERLAY_GAMMA)); }

// It is blended as premultiplied alpha, so the background is added and our frame replaces.
vec4 in_this_layer(vec3 wanted, float uncovered, float alpha)
{
  vec3 theme = theme_in_overlay() * uncovered;
#ifdef OVERLAY
  return vec4(u_keeps_theme == 1 ? max(theme - to_overlay(wanted), vec3(0.0)) : theme, 0.0);
#else
  return vec4(u_keeps_theme == 1 ? from_overlay(to_overlay(wanted) - theme) : wanted, alpha);
#endif
}

#ifdef OVERLAY
#define LAYER_SIGN -1.0
#else
#define LAYER_SIGN 1.0
#endif

#ifdef THINNED
uniform sampler2D u_sky_alone;

vec4 sky_in_layer(float uncovered)
{
  vec3 beyond_theme = textureLod(u_sky_alone, 0.5 + 0.5 * v_clip, 0.0).rgb * uncovered;
  return vec4(max(LAYER_SIGN * beyond_theme, vec3(0.0)), 0.0);
}
#else
vec4 sky_in_layer(float uncovered) { return in_this_layer(shown_background(v_clip) * uncovered, uncovered, 0.0); }
#endif

void main()
{
#ifdef SKY_ALONE
  vec3 beyond_theme = to_overlay(shown_background(v_clip)) - theme_in_overlay();
  o_color = vec4(from_overlay(beyond_theme) + min(beyond_theme, vec3(0.0)), 0.0);
#else
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float uncovered = texelFetch(u_transmittance, pixel, 0).r;
  bool is_in_rect = all(greaterThan(vec4(v_clip, u_frame_rect.zw), vec4(u_frame_rect.xy, v_clip)));
  // Beside a surface our frame shows the sky too, so only the scene layer has a fringe to replace.
  bool is_reaching = LAYER_SIGN > 0.0 || uncovered < 1.0;
  if (is_in_rect && (u_frame_is_all == 1 || is_redrawn(pixel, is_reaching))) {
    o_color = in_this_layer(frame_at(pixel), uncovered, 1.0);
  }
  else {
    o_color = sky_in_layer(uncovered);
  }
#endif
}
