// The table in drawing/scene/items.py: three rows of a matrix, then a colour and a role.

#include "lib/table.glsl"

uniform sampler2D u_instances;

struct InstanceTransform {
  mat3 axes;
  vec3 origin;
  // The inverse transpose times the determinant, which exists even at zero scale.
  mat3 cofactors;
  float volume;
};

InstanceTransform transform_of(int instance)
{
  vec4 x = table_at(u_instances, 4 * instance);
  vec4 y = table_at(u_instances, 4 * instance + 1);
  vec4 z = table_at(u_instances, 4 * instance + 2);
  InstanceTransform transform;
  transform.axes = transpose(mat3(x.xyz, y.xyz, z.xyz));
  transform.origin = vec3(x.w, y.w, z.w);
  transform.cofactors = transpose(mat3(cross(y.xyz, z.xyz), cross(z.xyz, x.xyz), cross(x.xyz, y.xyz)));
  transform.volume = dot(x.xyz, cross(y.xyz, z.xyz));
  return transform;
}

vec4 color_and_role_of(int instance)
{
  return table_at(u_instances, 4 * instance + 3);
}
