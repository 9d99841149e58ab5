#include "materials/graph_attributes.glsl"
#include "scene/vertex_transform.glsl"

in vec3 a_position;
in vec3 a_normal;
in vec2 a_uv;
in float a_weights;
// Which mesh of a merged batch this vertex belongs to.
in float a_member;

void main()
{
  emit_vertex(gl_InstanceID + int(a_member), a_position, a_normal, a_uv, a_weights);
  pass_attributes();
#ifdef PREPASS
  // Two shaders need not round alike, and the second must find its surface in front.
  gl_Position.z += 4e-6 * gl_Position.w;
#endif
#ifdef HONOUR_IN_FRONT
  if (int(v_color_and_role.w) % ROLES == ROLE_IN_FRONT) {
    gl_Position.z = mix(-gl_Position.w, gl_Position.z, 0.001);
  }
#endif
}
