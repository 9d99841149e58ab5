// Depth peeling (Everitt 2001). A layer is, at each pixel, a range of view depth: (near, far].
// Ranges that end a little beyond their fragment take each fragment exactly once, even where two
// shaders round its depth differently.

#include "materials/fragment.glsl"

uniform sampler2D u_opaque_depth;
uniform sampler2D u_layer;
// Which part of the depth is wanted: any, the layer, or else what lies beyond it.
uniform int u_within;

// As in drawing/passes/blending.py.
#define WITHIN_ANY 0
#define WITHIN_LAYER 1

vec2 layer_here()
{
  return texelFetch(u_layer, ivec2(gl_FragCoord.xy), 0).xy;
}

float just_beyond(float depth)
{
  return depth + 1e-5 * abs(depth) + 1e-6;
}

bool is_outside_layer()
{
  if (u_within == WITHIN_ANY) {
    return false;
  }
  float depth = view_depth(v_position);
  vec2 range = layer_here();
  return u_within == WITHIN_LAYER ? depth <= range.x || depth > range.y : depth <= range.y;
}

// A decal that lies on a wall is not behind it.
bool is_behind_opaque()
{
  float wall = texelFetch(u_opaque_depth, ivec2(gl_FragCoord.xy), 0).x;
  return view_depth(v_position) > just_beyond(wall);
}
