// What the fragment shaders of meshes share: the material here, and whether it is here at all.

#define GRAPH_ATTRIBUTE(slot, interpolated) interpolated
#include "materials/graph.glsl"

in vec3 v_position;
in vec3 v_normal;
in vec2 v_uv;
flat in vec4 v_entry;
flat in vec4 v_color_and_role;
flat in float v_handedness;
flat in float v_place;

// A mirrored object winds the other way.
bool faces_us()
{
  return gl_FrontFacing == (v_handedness > 0.0);
}

// These three are to be called before any discard, which would spoil the derivatives.
Point point_here()
{
  Point p;
  p.position = v_position;
  p.is_front = faces_us();
  p.normal = normalize(v_normal) * (p.is_front ? 1.0 : -1.0);
  p.incoming = towards_eye(v_position);
  vec3 flat_normal = normalize(cross(normalize(dFdx(v_position)), normalize(dFdy(v_position))));
  p.true_normal = flat_normal * sign(dot(flat_normal, p.incoming));
  p.uv = v_uv;
  p.instance = int(v_entry.x);
  p.unlinked = int(v_color_and_role.w) / ROLES;
  p.footprint = IMAGE_FOOTPRINT;
  return p;
}

Material material_at_point(Point p)
{
  return with_normals(evaluate_graph(material_at(v_entry.y), p), p.normal);
}

Material material_here()
{
  return material_at_point(point_here());
}

bool is_cut_away(Material material)
{
  return (material.culls_back_faces > 0.0 && !faces_us()) || material.alpha < material.threshold;
}
