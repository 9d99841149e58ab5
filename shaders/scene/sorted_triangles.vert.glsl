// Each instance is one triangle out of a pool, so that triangles of many meshes can interleave.

#include "scene/vertex_transform.glsl"
#include "scene/triangles.glsl"

in float a_corner;

void main()
{
  int triangle = TRIANGLE_TEXELS * int(table_at(u_draw_list, u_first + gl_InstanceID).z);
  vec4 position = corner_position(triangle, int(a_corner));
  vec4 normal = corner_normal(triangle, int(a_corner));
  emit_vertex(gl_InstanceID, position.xyz, normal.xyz, vec2(position.w, normal.w), 0.0);
}
