// Refraction: through one surface, or traced through the mesh with its inner reflections.

#include "passes/glass/screen_space.glsl"
#include "scene/instances.glsl"
#include "lib/limits.glsl"
#include "materials/shading.glsl"
#include "scene/bvh.glsl"

// What gbuffer.frag.glsl has written.
uniform sampler2D u_front_position;
uniform sampler2D u_front_normal;
#ifdef VARIED
uniform sampler2D u_front_base;
uniform sampler2D u_front_emission;
uniform sampler2D u_front_factors;
uniform sampler2D u_front_glass;
#endif
// As in scene/vertex_transform.glsl. An entry's z is where its tree begins.
uniform sampler2D u_draw_list;
out vec4 o_color;

#define MOST_BOUNCES 8
// Light that has faded to this share is not followed further.
#define NEGLIGIBLE 0.02

struct Transmitted {
  vec3 radiance;
  // From the backdrop, which is already as it is shown.
  vec3 direct;
};

Transmitted transmitted(Surface s, vec4 entry, float eta, bool is_traced)
{
  vec3 absorption = s.material.absorption;
  float front = view_depth(s.position);
  InstanceTransform transform = transform_of(int(entry.x));
  mat3 to_mesh = transpose(transform.cofactors) * (1.0 / transform.volume);
  // Two surfaces bend a ray by less than a mirror turns it, and so blur it less.
  float roughness = s.material.roughness * sqrt(min(0.7 * abs(eta - 1.0), 1.0));
  Transmitted light;
  light.radiance = vec3(0.0);
  light.direct = vec3(0.0);
  vec3 origin = s.position;
  vec3 ray = refract(-s.V, normalize(s.N + s.V * (s.NoV - dot(s.N, s.V))), 1.0 / eta);
  vec3 share = vec3(dot(ray, ray) > 0.0 ? 1.0 : 0.0);
  bool looks_at_backdrop = true;
  for (int i = 0; i < MOST_BOUNCES && dot(share, vec3(1.0)) > 3.0 * NEGLIGIBLE; i++) {
    vec4 wall = vec4(ray, NO_HIT);
    if (is_traced && transform.volume != 0.0) {
      wall = trace_to_exit(int(entry.z), to_mesh * (origin - transform.origin), to_mesh * ray);
    }
    // Something may lie inside the glass, as a pebble does in water.
    float travel = i == 0 ? march(origin, ray, wall.w, front) : BEYOND_ALL;
    vec3 leaving = ray;
    vec3 outgoing = share * exp(-absorption * (travel < BEYOND_ALL ? travel : 0.0));
    bool meets_wall = wall.w < NO_HIT && travel >= BEYOND_ALL;
    share = meets_wall ? share * exp(-absorption * wall.w) : vec3(0.0);
    if (meets_wall) {
      vec3 inward = -normalize(transform.cofactors * wall.xyz * transform.volume);
      float reflectance = F_dielectric(clamp(-dot(ray, inward), 0.0, 1.0), 1.0 / eta);
      origin += ray * wall.w;
      // Light that is still trapped at the end is let out where it is, rather than lost.
      leaving = reflectance < 1.0 ? refract(ray, inward, eta) : ray;
      ray = reflect(ray, inward);
      bool is_last = i == MOST_BOUNCES - 1 || dot(share, vec3(reflectance)) <= 3.0 * NEGLIGIBLE;
      outgoing = share * (is_last ? 1.0 : 1.0 - reflectance);
      share -= outgoing;
      if (reflectance == 1.0 && !is_last) {
        continue;
      }
      travel = looks_at_backdrop ? march(origin, leaving, NO_HIT, front) : BEYOND_ALL;
    }
    vec4 seen = vec4(0.0);
    if (looks_at_backdrop) {
      seen = backdrop_along(origin, leaving, travel, roughness * roughness, front);
    }
    looks_at_backdrop = false;
    light.direct += outgoing * seen.rgb;
    light.radiance += outgoing * (1.0 - seen.a) * environment_along(origin, leaving, roughness);
  }
  return light;
}

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 position = texelFetch(u_front_position, pixel, 0);
  vec4 normal = texelFetch(u_front_normal, pixel, 0);
  vec4 entry = table_at(u_draw_list, int(position.w));
  Material material = material_at(entry.y);
#ifdef VARIED
  vec4 base = texelFetch(u_front_base, pixel, 0);
  vec4 emission = texelFetch(u_front_emission, pixel, 0);
  vec4 factors = texelFetch(u_front_factors, pixel, 0);
  vec4 glass = texelFetch(u_front_glass, pixel, 0);
  material.base_color = base.rgb;
  material.metal_color = base.rgb;
  material.alpha = base.a;
  material.emission = emission.rgb;
  material.ior = emission.a;
  material.metallic = factors.x;
  material.roughness = factors.y;
  material.specular = factors.z;
  material.transmission = factors.w;
  material.glass_color = glass.rgb;
  material.weight = glass.a;
#endif
  material = with_normals(material, normalize(normal.xyz));

  Surface s = surface_of(material, position.xyz, towards_eye(position.xyz), material.normal);
  Shade lit = shade(s);
  float dispersion = material.dispersion;
  int colors = dispersion > 0.0 ? 3 : 1;
  for (int i = 0; i < colors; i++) {
    vec3 band = colors == 1 ? vec3(1.0) : vec3(equal(ivec3(i), ivec3(0, 1, 2)));
    // As KHR_materials_dispersion has it: 20 over the Abbe number.
    float ior = material.ior + (material.ior - 1.0) * 0.025 * dispersion * float(i - 1);
    bool is_traced = material.traces_both_sides > 0.0 && normal.w > 0.0;
    Transmitted light = transmitted(s, entry, ior, is_traced);
    lit.radiance += band * material.glass_color * lit.entering * light.radiance;
    lit.direct += band * material.glass_color * lit.entering * light.direct;
  }
  o_color = blended(min(as_shown(lit.radiance) + lit.direct, vec3(LARGEST_HALF)), material);
}
