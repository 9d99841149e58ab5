// Depth peeling (Everitt 2001). A slice is, at each pixel, the view depths between two textures'.
// Both bounds lie a little beyond what is stored, so that neighbouring slices take each fragment
// exactly once, even where two shaders round its depth differently. It also keeps a decal that lies
// on a wall from being behind it.

#include "materials/fragment.glsl"

uniform sampler2D u_slice_near;
uniform sampler2D u_slice_far;
uniform int u_has_slice_near;
// Where the framebuffer begins in those textures.
uniform ivec2 u_slice_corner;

float depth_slack(float depth)
{
  return 1e-5 * abs(depth) + 1e-6;
}

bool is_outside_slice()
{
  float depth = view_depth(v_position);
  ivec2 pixel = ivec2(gl_FragCoord.xy) + u_slice_corner;
  float nearest = texelFetch(u_slice_near, pixel * u_has_slice_near, 0).x;
  float farthest = texelFetch(u_slice_far, pixel, 0).x;
  bool is_too_near = u_has_slice_near == 1 && depth <= nearest + depth_slack(nearest);
  return is_too_near || depth > farthest + depth_slack(farthest);
}
