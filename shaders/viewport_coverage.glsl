// Blender's own picture, read back: 256 times the scene's alpha byte, plus the overlay's.
uniform sampler2D u_coverage;

// x: how much of the pixel Blender's objects cover. y: how much its grid, wires and outlines do.
vec2 blender_coverage(ivec2 pixel)
{
  float both = texelFetch(u_coverage, pixel, 0).r;
  float scene = floor(both / 256.0);
  return vec2(scene, both - 256.0 * scene) / 255.0;
}
