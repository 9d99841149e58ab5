// Who has what at each pixel of a viewport.

// Blender's own picture, read back: 256 times the scene's alpha byte, plus the overlay's.
uniform sampler2D u_coverage;
// From claim.frag.glsl: 1 for a surface of ours, 1 for any surface that we know, and its depth.
uniform sampler2D u_claims;
// Blender's depth buffer, if the scene has things that we cannot draw.
uniform sampler2D u_blender_depth;
uniform int u_knows_depth;

// x: how much of the pixel Blender's objects cover. y: how much its grid, wires and outlines do.
vec2 blender_coverage(ivec2 pixel)
{
  float both = texelFetch(u_coverage, pixel, 0).r;
  float scene = floor(both / 256.0);
  return vec2(scene, both - 256.0 * scene) / 255.0;
}

// Hair, points or strokes, before anything that we know. Wires and the grid write depth too.
bool is_foreign(ivec2 pixel)
{
  if (u_knows_depth == 0 || blender_coverage(pixel).y > 0.0) {
    return false;
  }
  float nearest = 1.0;
  for (int i = 0; i < 9; i++) {
    vec4 claim = textureLod(u_claims, (vec2(pixel + ivec2(i % 3, i / 3)) - 0.5) /
                                      vec2(textureSize(u_claims, 0)), 0.0);
    nearest = min(nearest, claim.y > 0.5 ? claim.z : 1.0);
  }
  return 1.0 - texelFetch(u_blender_depth, pixel, 0).r > 1.01 * (1.0 - nearest) + 1e-7;
}
