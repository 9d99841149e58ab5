// Refraction: through one surface, or traced through the mesh with its inner reflections.

#include "backdrop.glsl"
#include "instances.glsl"
#include "lib/limits.glsl"
#include "shading.glsl"
#include "tracing.glsl"

out vec4 o_color;

#define MOST_BOUNCES 8
// Light that has faded to this share is not followed further.
#define NEGLIGIBLE 0.02

struct Transmitted {
  vec3 radiance;
  // From the backdrop, which is already as it is shown.
  vec3 direct;
};

Transmitted transmitted(Surface s, float eta, bool is_traced)
{
  Placement placed = placement_of(int(v_entry.x));
  mat3 to_mesh = transpose(placed.cofactors) * (1.0 / placed.volume);
  // Two surfaces bend a ray by less than a mirror turns it, and so blur it less.
  float roughness = s.roughness * sqrt(min(0.7 * abs(eta - 1.0), 1.0));
  Transmitted light;
  light.radiance = vec3(0.0);
  light.direct = vec3(0.0);
  vec3 origin = v_position;
  vec3 ray = refract(-s.V, normalize(s.N + s.V * (s.NoV - dot(s.N, s.V))), 1.0 / eta);
  vec3 share = vec3(dot(ray, ray) > 0.0 ? 1.0 : 0.0);
  bool looks_at_backdrop = true;
  for (int i = 0; i < MOST_BOUNCES && dot(share, vec3(1.0)) > 3.0 * NEGLIGIBLE; i++) {
    vec4 wall = vec4(ray, NO_HIT);
    if (is_traced) {
      wall = trace_to_exit(to_mesh * (origin - placed.origin), to_mesh * ray);
    }
    // Something may lie inside the glass, as a pebble does in water.
    float travel = i == 0 ? march(origin, ray, wall.w) : NOTHING;
    vec3 leaving = ray;
    vec3 outgoing = share * exp(-MATERIAL.absorption.rgb * (travel < NOTHING ? travel : 0.0));
    bool meets_wall = wall.w < NO_HIT && travel >= NOTHING;
    share = meets_wall ? share * exp(-MATERIAL.absorption.rgb * wall.w) : vec3(0.0);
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
      travel = looks_at_backdrop ? march(origin, leaving, NO_HIT) : NOTHING;
    }
    vec4 seen = vec4(0.0);
    if (looks_at_backdrop) {
      seen = backdrop_along(origin, leaving, travel, roughness * roughness);
    }
    looks_at_backdrop = false;
    light.direct += outgoing * seen.rgb;
    light.radiance += outgoing * (1.0 - seen.a) * environment_along(origin, leaving, roughness);
  }
  return light;
}

void main()
{
  Texels texels = material_texels();
  Surface s = surface_here(texels);
  if (is_cut_away(texels) || is_behind_opaque() || is_outside_layer()) {
    discard;
    return;
  }
  Shade lit = shade(s, s.ior);
  float dispersion = MATERIAL.optics.y;
  int colors = dispersion > 0.0 ? 3 : 1;
  for (int i = 0; i < colors; i++) {
    vec3 band = colors == 1 ? vec3(1.0) : vec3(equal(ivec3(i), ivec3(0, 1, 2)));
    // As KHR_materials_dispersion has it: 20 over the Abbe number.
    float ior = s.ior + (s.ior - 1.0) * 0.025 * dispersion * float(i - 1);
    Transmitted light = transmitted(s, ior, MATERIAL.optics.z > 0.0 && faces_us());
    lit.radiance += band * s.base * lit.entering * light.radiance;
    lit.direct += band * s.base * lit.entering * light.direct;
  }
  o_color = blended(min(as_shown(lit.radiance) + lit.direct, vec3(HALF_MAX)), s);
}
