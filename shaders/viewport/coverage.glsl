// Who has what at each pixel of a viewport.

#include "viewport/mask.glsl"

// Of Blender's own picture, read back. Of the scene only the part that is not empty.
uniform sampler2D u_scene_alpha;
uniform ivec2 u_scene_corner;
uniform sampler2D u_overlay_alpha;
// Blender's depth buffer, if the scene has things that we cannot draw.
uniform sampler2D u_blender_depth;
// How far it may be before ours for the same surface: a share of 1 - depth, and a constant.
// Zero if it has not been read.
uniform vec2 u_depth_slack;

// As `alpha_texture` in drawing/device/readback.py packs it.
float alpha_at(sampler2D alphas, ivec2 pixel)
{
  return float(floatBitsToInt(texelFetch(alphas, pixel, 0).r) >> 22) / 255.0;
}

// x: how much of the pixel Blender's objects cover. y: how much its grid, wires and outlines do.
vec2 blender_coverage(ivec2 pixel)
{
  ivec2 wanted = pixel - u_scene_corner;
  ivec2 within = clamp(wanted, ivec2(0), textureSize(u_scene_alpha, 0) - 1);
  float scene = all(equal(wanted, within)) ? alpha_at(u_scene_alpha, within) : 0.0;
  return vec2(scene, alpha_at(u_overlay_alpha, pixel));
}

// Hair, points or strokes, before anything that we know. Wires and the grid write depth too.
bool is_unsupported(ivec2 pixel)
{
  if (u_depth_slack.y == 0.0 || blender_coverage(pixel).y > 0.0) {
    return false;
  }
  float nearest = 1.0;
  for (int i = 0; i < 9; i++) {
    vec4 mask = textureLod(u_coverage_mask, (vec2(pixel + ivec2(i % 3, i / 3)) - 0.5) /
                                      vec2(textureSize(u_coverage_mask, 0)), 0.0);
    nearest = min(nearest, mask.w > 0.5 ? mask.z : 1.0);
  }
  float slack = u_depth_slack.x * (1.0 - nearest) + u_depth_slack.y;
  return texelFetch(u_blender_depth, pixel, 0).r < nearest - slack;
}
