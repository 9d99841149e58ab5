// Shades the surfaces that rays have met, and sends the rays on.

#include "scene/bvh.glsl"
#include "scene/instances.glsl"

// The instance, the material and the tree that each ray has met, and the number of the triangle.
uniform sampler2D u_hits;
uniform sampler2D u_ray_origin;
uniform sampler2D u_ray_direction;
uniform sampler2D u_ray_throughput;
uniform sampler2D u_ray_medium;

int triangle_met(vec4 hit)
{
  return triangle_of(int(hit.z), leaf_count(int(hit.z)), int(hit.w));
}

// Of the corners 1 and 2. Working them out again saves a texture, of which only 16 are sure.
vec2 weights_met(vec4 hit)
{
  InstanceTransform transform = transform_of(int(hit.x));
  mat3 to_mesh = transpose(transform.cofactors) * (1.0 / transform.volume);
  vec3 origin = texelFetch(u_ray_origin, ivec2(gl_FragCoord.xy), 0).xyz - transform.origin;
  vec3 direction = texelFetch(u_ray_direction, ivec2(gl_FragCoord.xy), 0).xyz;
  return intersect_plane(triangle_met(hit), to_mesh * origin, to_mesh * direction).yz;
}

// A tree is followed by each attribute of all its corners in turn.
vec4 traced_attribute(int slot)
{
  vec4 hit = texelFetch(u_hits, ivec2(gl_FragCoord.xy), 0);
  int leaves = leaf_count(int(hit.z));
  int first = triangle_of(int(hit.z), leaves, leaves * LEAF_SIZE) + 3 * (slot * leaves * LEAF_SIZE + int(hit.w));
  return interpolated(table_at(u_triangles, first), table_at(u_triangles, first + 1), table_at(u_triangles, first + 2), weights_met(hit));
}

#define GRAPH_ATTRIBUTE(slot, varied) traced_attribute(slot)
#include "materials/graph.glsl"
#include "passes/rays/scatter.glsl"

Point point_met(vec4 hit, vec3 direction)
{
  InstanceTransform transform = transform_of(int(hit.x));
  int triangle = triangle_met(hit);
  vec2 weights = weights_met(hit);
  vec4 first = corner_position(triangle, 0);
  vec4 second = corner_position(triangle, 1);
  vec4 third = corner_position(triangle, 2);
  vec4 position = interpolated(first, second, third, weights);
  vec4 normal = normal_at(triangle, weights);
  mat3 to_world = transform.cofactors * sign(transform.volume);
  vec3 outward = normalize(to_world * normalize(cross(second.xyz - first.xyz, third.xyz - first.xyz)));
  Point p;
  p.position = transform.axes * position.xyz + transform.origin;
  p.is_front = dot(outward, direction) < 0.0;
  p.true_normal = p.is_front ? outward : -outward;
  p.normal = normalize(to_world * normal.xyz) * (p.is_front ? 1.0 : -1.0);
  p.incoming = -direction;
  p.uv = vec2(position.w, normal.w);
  p.instance = int(hit.x);
  p.unlinked = int(color_and_role_of(p.instance).w) / ROLES;
  p.footprint = 0.0;
  return p;
}

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 origin = texelFetch(u_ray_origin, pixel, 0);
  vec4 direction = texelFetch(u_ray_direction, pixel, 0);
  vec4 medium = texelFetch(u_ray_medium, pixel, 0);
  vec4 hit = texelFetch(u_hits, pixel, 0);
  Point p = point_met(hit, direction.xyz);
  Ray ray;
  ray.origin = origin.xyz;
  ray.direction = direction.xyz;
  ray.throughput = texelFetch(u_ray_throughput, pixel, 0).rgb * transmittance(medium.rgb, distance(origin.xyz, p.position));
  ray.absorption = medium.rgb;
  ray.blur = direction.w;
  ray.reflections = origin.w;
  ray.bounces = medium.w;
  Material material = with_normals(evaluate_graph(material_at(hit.y), p), p.normal);
  scatter(ray, p, as_solid_mode_paints(material, color_and_role_of(p.instance).rgb));
}
