// Which pixels take our frame in place of Blender's.

#include "viewport/mask.glsl"

uniform sampler2D u_frame;
uniform int u_frame_is_all;

// Blender's anti-aliasing spreads a surface beyond its pixels, so the mask reaches past them too.
bool is_redrawn(ivec2 pixel, bool is_reaching)
{
  float redrawn = texelFetch(u_coverage_mask, pixel, 0).x;
  vec2 texel = 1.0 / vec2(textureSize(u_coverage_mask, 0));
  if (redrawn > 0.0 || !is_reaching) {
    return redrawn > 0.0;
  }
  for (int i = 0; i < 9; i++) {
    // Each look-up between four texels sees them all. The middle one is the pixel itself.
    vec2 between = vec2(pixel) + 0.5 + (float(MASK_REACH) - 0.5) * vec2(ivec2(i % 3, i / 3) - 1);
    redrawn += i == 4 ? 0.0 : textureLod(u_coverage_mask, between * texel, 0.0).x;
  }
  return redrawn > 0.0;
}

vec3 frame_at(ivec2 pixel)
{
  return texelFetch(u_frame, min(pixel, textureSize(u_frame, 0) - 1), 0).rgb;
}
