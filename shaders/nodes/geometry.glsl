// The nodes that read the surface: its coordinates, its object and its normal.

#include "materials/point.glsl"
#include "nodes/vector.glsl"
#include "scene/instances.glsl"

vec3 point_position(Point p) { return p.position; }
vec3 point_normal(Point p) { return p.normal; }
vec3 point_true_normal(Point p) { return p.true_normal; }
vec3 point_incoming(Point p) { return p.incoming; }
vec3 point_uv(Point p) { return vec3(p.uv, 0.0); }
vec3 point_reflection(Point p) { return reflect(-p.incoming, p.normal); }
float point_backfacing(Point p) { return p.is_front ? 0.0 : 1.0; }
vec4 point_attribute(Point p, int slot) { return p.attributes[slot]; }
vec3 object_location(Point p) { return transform_of(p.instance).origin; }
vec3 object_color(Point p) { return color_and_role_of(p.instance).rgb; }

vec3 point_window(Point p)
{
  vec4 clip = u_view.world_to_window * vec4(p.position, 1.0);
  return vec3(0.5 + 0.5 * clip.xy / clip.w, 0.0);
}

// `kind` is 0 for a direction, 1 for a point and 2 for a normal.
vec3 world_to_world(Point p, vec3 v, int kind) { return v; }
vec3 world_from_world(Point p, vec3 v, int kind) { return v; }

vec3 world_to_object(Point p, vec3 v, int kind)
{
  InstanceTransform transform = transform_of(p.instance);
  if (kind == 2) {
    return unit_or_zero(v * transform.axes);
  }
  return ((v - transform.origin * float(kind)) * transform.cofactors) / transform.volume;
}

vec3 world_from_object(Point p, vec3 v, int kind)
{
  InstanceTransform transform = transform_of(p.instance);
  if (kind == 2) {
    return unit_or_zero(transform.cofactors * v * sign(transform.volume));
  }
  return transform.axes * v + transform.origin * float(kind);
}

// Cycles' camera looks along +Z.
vec3 world_to_camera(Point p, vec3 v, int kind)
{
  return (u_view.world_to_view * vec4(v, kind == 1 ? 1.0 : 0.0)).xyz * vec3(1.0, 1.0, -1.0);
}

vec3 world_from_camera(Point p, vec3 v, int kind)
{
  vec3 in_view = v * vec3(1.0, 1.0, -1.0) - (kind == 1 ? u_view.world_to_view[3].xyz : vec3(0.0));
  return (vec4(in_view, 0.0) * u_view.world_to_view).xyz;
}

// Round an axis through the middle of the mesh.
vec3 radial_tangent(Point p, vec3 generated, vec3 axis)
{
  vec3 around = world_from_object(p, cross(axis, generated - 0.5), 2);
  return cross(p.normal, unit_or_zero(cross(around, p.normal)));
}

// The direction in which a `coordinate` grows, from its derivatives (Schueler 2013, "Normal Mapping
// Without Precomputed Tangents").
vec3 growth_of(Point p, float coordinate)
{
  vec3 across = cross(dFdy(p.position), p.normal);
  vec3 upward = cross(p.normal, dFdx(p.position));
  float area = dot(across, dFdx(p.position));
  vec3 growth = across * dFdx(coordinate) + upward * dFdy(coordinate);
  return area != 0.0 && p.footprint > 0.0 ? growth / area : vec3(0.0);
}

// `stored` is MikkTSpace's tangent and its sign, or zero for a mesh that has none at hand.
vec3 uv_tangent(Point p, vec3 uv, vec4 stored)
{
  vec3 along = unit_or_zero(cross(growth_of(p, uv.y), p.normal));
  along *= sign(dot(along, growth_of(p, uv.x)));
  vec3 known = world_from_object(p, stored.xyz, 2);
  return dot(known, known) > 0.0 ? cross(p.normal, unit_or_zero(cross(known, p.normal))) : along;
}

vec3 normal_map_tangent(Point p, vec3 rgb, float strength, vec3 uv, vec4 stored)
{
  vec3 tilt = 2.0 * rgb - 1.0;
  tilt = vec3(tilt.xy * strength, mix(1.0, tilt.z, clamp_unit(strength)));
  float side = p.is_front ? 1.0 : -1.0;
  vec3 N = p.normal * side;
  vec3 mapped = mat3(uv_tangent(p, uv, vec4(0.0)), unit_or_zero(growth_of(p, uv.y)), N) * tilt;
  if (dot(stored.xyz, stored.xyz) > 0.0) {
    vec3 own = world_to_object(p, N, 2);
    mapped = world_from_object(p, mat3(stored.xyz, stored.w * cross(own, stored.xyz), own) * tilt, 2);
  }
  return dot(mapped, mapped) > 0.0 ? normalize(mapped) * side : p.normal;
}

vec3 normal_map_world(Point p, vec3 direction, float strength)
{
  vec3 mapped = unit_or_zero(direction) * (p.is_front ? 1.0 : -1.0);
  return unit_or_zero(mix_vector(p.normal, mapped, vec3(max(strength, 0.0))));
}

// Mikkelsen 2010, "Bump Mapping Unparametrized Surfaces on the GPU". The `heights` are those here,
// and as their slopes would have them after each of the `bump_steps`.
vec3 bump(Point p, vec3 normal, vec3 heights, float strength, float scale)
{
  mat3 steps = bump_steps(p);
  vec3 across = cross(steps[2], normal);
  vec3 upward = cross(normal, steps[1]);
  float area = dot(across, steps[1]);
  vec3 slope = (heights.y - heights.x) * across + (heights.z - heights.x) * upward;
  vec3 tilted = unit_or_zero(abs(area) * normal - scale * sign(area) * slope);
  bool is_known = dot(tilted, tilted) > 0.0 && p.footprint > 0.0;
  return is_known ? normalize(mix_vector(normal, tilted, vec3(max(strength, 0.0)))) : normal;
}

vec3 displacement_object(Point p, vec3 normal, float height)
{
  return world_from_object(p, world_to_object(p, normal, 2) * height, 0);
}

vec3 displacement_world(Point p, vec3 normal, float height) { return normal * height; }

float fresnel(Point p, vec3 normal, float ior)
{
  float eta = max(ior, 1e-5);
  return F_dielectric(abs(dot(p.incoming, normal)), p.is_front ? eta : 1.0 / eta);
}

float layer_fresnel(Point p, vec3 normal, float blend)
{
  return fresnel(p, normal, 1.0 / max(1.0 - blend, 1e-5));
}

float layer_facing(Point p, vec3 normal, float blend)
{
  float within = clamp(blend, 0.0, 0.99999);
  float power = within < 0.5 ? 2.0 * within : 0.5 / (1.0 - within);
  return 1.0 - math_power(abs(dot(p.incoming, normal)), power, 0.0);
}

// A material's `stretch`, about a tangent that is turned by a share of a whole turn.
vec3 stretch_along(vec3 normal, vec3 tangent, float turn, float factor)
{
  vec3 across = unit_or_zero(cross(normal, tangent));
  return (cos(2.0 * PI * turn) * cross(across, normal) + sin(2.0 * PI * turn) * across) * (factor - 1.0);
}

// Burley 2012, "Physically-Based Shading at Disney".
vec3 principled_stretch(vec3 normal, vec3 tangent, float amount, float turn)
{
  return stretch_along(normal, tangent, turn, inversesqrt(1.0 - 0.9 * clamp_unit(amount)));
}

// The Glossy BSDF stretches across its tangent, or for a negative amount along it.
vec3 glossy_stretch(vec3 normal, vec3 tangent, float amount, float turn)
{
  return stretch_along(normal, tangent, amount < 0.0 ? turn : turn + 0.25, 1.0 / (1.0 - min(abs(amount), 0.99)));
}
