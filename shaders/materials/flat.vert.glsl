// Lays a mesh's triangles out by their places in a texture.

#include "materials/graph_attributes.glsl"
#include "scene/instances.glsl"

in vec2 a_place;
in vec3 a_position;
in vec3 a_normal;
in vec2 a_uv;
out vec3 v_position;
out vec3 v_normal;
out vec2 v_uv;

void main()
{
  InstanceTransform transform = transform_of(0);
  v_position = transform.axes * a_position + transform.origin;
  v_normal = transform.cofactors * a_normal * sign(transform.volume);
  v_uv = a_uv;
  pass_attributes();
  gl_Position = vec4(2.0 * a_place - 1.0, 0.0, 1.0);
}
