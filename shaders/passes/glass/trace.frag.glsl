// Refraction: through one surface, or traced through the mesh with its inner reflections.

#include "backdrop.glsl"
#include "instances.glsl"
#include "lib/limits.glsl"
#include "shading.glsl"
#include "tracing.glsl"

// What glass_front.frag.glsl has noted.
uniform sampler2D u_front_position;
uniform sampler2D u_front_normal;
uniform sampler2D u_front_base;
uniform sampler2D u_front_emission;
uniform sampler2D u_front_factors;
// As in placing.glsl. An entry's z is where its tree begins.
uniform sampler2D u_queue;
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
  vec3 absorption = MATERIAL_AT(entry.y).absorption.rgb;
  float front = view_depth(s.position);
  Placement placed = placement_of(int(entry.x));
  mat3 to_mesh = transpose(placed.cofactors) * (1.0 / placed.volume);
  // Two surfaces bend a ray by less than a mirror turns it, and so blur it less.
  float roughness = s.roughness * sqrt(min(0.7 * abs(eta - 1.0), 1.0));
  Transmitted light;
  light.radiance = vec3(0.0);
  light.direct = vec3(0.0);
  vec3 origin = s.position;
  vec3 ray = refract(-s.V, normalize(s.N + s.V * (s.NoV - dot(s.N, s.V))), 1.0 / eta);
  vec3 share = vec3(dot(ray, ray) > 0.0 ? 1.0 : 0.0);
  bool looks_at_backdrop = true;
  for (int i = 0; i < MOST_BOUNCES && dot(share, vec3(1.0)) > 3.0 * NEGLIGIBLE; i++) {
    vec4 wall = vec4(ray, NO_HIT);
    if (is_traced) {
      wall = trace_to_exit(int(entry.z), to_mesh * (origin - placed.origin), to_mesh * ray);
    }
    // Something may lie inside the glass, as a pebble does in water.
    float travel = i == 0 ? march(origin, ray, wall.w, front) : BEYOND_ALL;
    vec3 leaving = ray;
    vec3 outgoing = share * exp(-absorption * (travel < BEYOND_ALL ? travel : 0.0));
    bool meets_wall = wall.w < NO_HIT && travel >= BEYOND_ALL;
    share = meets_wall ? share * exp(-absorption * wall.w) : vec3(0.0);
    if (meets_wall) {
      vec3 inward = -normalize(placed.cofactors * wall.xyz * placed.volume);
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
  vec4 base = texelFetch(u_front_base, pixel, 0);
  vec4 entry = table_at(u_queue, int(position.w));
  Inputs noted;
  noted.N = normalize(normal.xyz);
  noted.base = base.rgb;
  noted.alpha = base.a;
  noted.emission = texelFetch(u_front_emission, pixel, 0).rgb;
  noted.factors = texelFetch(u_front_factors, pixel, 0);

  Surface s = surface_of(noted, position.xyz, entry.y);
  Shade lit = shade(s);
  vec4 optics = MATERIAL_AT(entry.y).optics;
  float dispersion = optics.y;
  int colors = dispersion > 0.0 ? 3 : 1;
  for (int i = 0; i < colors; i++) {
    vec3 band = colors == 1 ? vec3(1.0) : vec3(equal(ivec3(i), ivec3(0, 1, 2)));
    // As KHR_materials_dispersion has it: 20 over the Abbe number.
    float ior = s.ior + (s.ior - 1.0) * 0.025 * dispersion * float(i - 1);
    Transmitted light = transmitted(s, entry, ior, optics.z > 0.0 && normal.w > 0.0);
    lit.radiance += band * s.base * lit.entering * light.radiance;
    lit.direct += band * s.base * lit.entering * light.direct;
  }
  o_color = blended(min(as_shown(lit.radiance) + lit.direct, vec3(HALF_MAX)), s);
}
