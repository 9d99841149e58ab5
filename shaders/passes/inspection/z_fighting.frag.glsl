// Adds up the surfaces that the engine's depth buffer could not tell from the nearest.

#include "passes/inspection/depth_range.glsl"
#include "materials/fragment.glsl"

uniform sampler2D u_nearest;
out vec4 o_count;

void main()
{
  float nearest = texelFetch(u_nearest, ivec2(gl_FragCoord.xy), 0).x;
  // No finer than our own floats can tell.
  float resolved = max(depth_step(nearest), 1e-6 * abs(nearest));
  if (is_cut_away(material_here()) || view_depth(v_position) > nearest + resolved) {
    discard;
  }
  o_count = vec4(1.0);
}
