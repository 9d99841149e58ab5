uniform ThemeRecord u_theme;

// Blender's background as the screen shows it, from 0 to 1.
vec3 theme_shown(vec2 clip)
{
  float outward = u_theme.inner.w > 0.0 ? length(clip) * sqrt(0.5) : 0.5 - 0.5 * clip.y;
  return mix(u_theme.inner.rgb, u_theme.outer.rgb, outward);
}
