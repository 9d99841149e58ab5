// A graph's colour and alpha at each texel of a mesh, as they are seen head on.

#define GRAPH_ATTRIBUTE(slot, interpolated) interpolated
#include "materials/graph.glsl"
#include "nodes/geometry.glsl"

uniform int u_is_normal;
in vec3 v_position;
in vec3 v_normal;
in vec2 v_uv;
out vec4 o_color;

void main()
{
  Point p = seen_head_on(v_position, normalize(v_normal), v_uv, 1.0);
  Material m = evaluate_graph(material_at(0.0), p);
  vec3 across = uv_tangent(p, gl_FragCoord.xyz, vec4(0.0));
  vec3 upward = cross(p.normal, across);
  upward *= sign(dot(upward, growth_of(p, gl_FragCoord.y)));
  vec3 tilt = unit_or_zero(m.emission) * mat3(across, upward, p.normal);
  o_color = vec4(u_is_normal > 0 ? 0.5 + 0.5 * tilt : m.emission, max(m.alpha, 0.0));
}
