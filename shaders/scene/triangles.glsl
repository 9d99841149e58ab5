// Loose triangles, each known by its first texel. A corner takes two: its position and u, then its
// normal and v.

#include "lib/table.glsl"

uniform sampler2D u_triangles;

#define TRIANGLE_TEXELS 6

vec4 corner_position(int triangle, int corner)
{
  return table_at(u_triangles, triangle + 2 * corner);
}

vec4 corner_normal(int triangle, int corner)
{
  return table_at(u_triangles, triangle + 2 * corner + 1);
}
