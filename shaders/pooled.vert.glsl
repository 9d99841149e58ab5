// Each instance is one triangle out of a pool, so that triangles of many meshes can interleave.

#include "placing.glsl"
#include "triangles.glsl"

in float a_corner;

void main()
{
  vec4 entry = queue_entry();
  vec4 position = corner_position(int(entry.z), int(a_corner));
  vec4 normal = corner_normal(int(entry.z), int(a_corner));
  place(entry, position.xyz, normal.xyz, vec2(position.w, normal.w), 0.0);
}
