// Loose triangles. Each corner takes two texels: its position and u, then its normal and v.

#include "lib/table.glsl"

uniform sampler2D u_triangles;

vec4 corner_position(int triangle, int corner)
{
  return table_at(u_triangles, 6 * triangle + 2 * corner);
}

vec4 corner_normal(int triangle, int corner)
{
  return table_at(u_triangles, 6 * triangle + 2 * corner + 1);
}
