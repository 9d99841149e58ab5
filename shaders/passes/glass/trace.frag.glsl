// Refraction: through one surface, or traced through the mesh with its inner reflections.

#include "display/light.glsl"
#include "environment/probes.glsl"
#include "lib/optics.glsl"
#include "materials/material.glsl"
#include "passes/glass/screen_space.glsl"
#include "scene/bvh.glsl"
#include "scene/instances.glsl"

// What gbuffer.frag.glsl has written.
uniform ivec2 u_front_corner;
uniform sampler2D u_front_position;
uniform sampler2D u_front_normal;
uniform sampler2D u_front_passing;
uniform sampler2D u_front_radiance;
uniform sampler2D u_front_unmapped;
// An entry's z is where its tree begins.
uniform sampler2D u_draw_list;
out vec4 o_radiance;
out vec4 o_unmapped;

#define MOST_BOUNCES 8

struct Glass {
  vec3 position;
  vec3 normal;
  vec3 absorption;
  float roughness;
  int instance;
  // Where its BVH begins, or 0 to bend light at the first surface alone.
  int tree;
  // For rays that leave the picture: the share of the sky that they find, and what they find else.
  float openness;
  float surroundings;
};

vec3 environment_along(Glass glass, vec3 origin, vec3 direction, float roughness)
{
  ProbeBlend probes = probes_at(origin);
  vec3 sky = mix(vec3(glass.surroundings), sky_along(direction, roughness), smoothstep(0.05, 0.3, glass.openness));
  return sky * sky_share(probes) + probes_along(probes, origin, direction, roughness);
}

struct Transmission {
  Light light;
  // In a cut-out picture: the share that goes straight on to the background instead.
  vec3 uncovered;
};

Transmission transmitted(Glass glass, float eta)
{
  Transmission result;
  result.light = light_of(vec3(0.0), vec3(0.0));
  result.uncovered = vec3(0.0);
  float front = view_depth(glass.position);
  InstanceTransform transform = transform_of(glass.instance);
  mat3 to_mesh = transpose(transform.cofactors) * (1.0 / transform.volume);
  // A facet turns a ray by about eta - 1 times its slope, where a mirror turns it by twice that.
  // Two surfaces add in quadrature, which gives the square root of 2 over 2.
  float roughness = glass.roughness * sqrt(min(0.7 * abs(eta - 1.0), 1.0));
  vec3 origin = glass.position;
  vec3 V = towards_eye(origin);
  float NoV = dot(glass.normal, V);
  vec3 ray = refract(-V, normalize(glass.normal + V * (max(NoV, 1e-4) - NoV)), 1.0 / eta);
  vec3 throughput = vec3(dot(ray, ray) > 0.0 ? 1.0 : 0.0);
  bool looks_at_backdrop = true;
  for (int i = 0; i < MOST_BOUNCES && largest_of(throughput) > NEGLIGIBLE; i++) {
    vec4 wall = vec4(ray, NO_HIT);
    if (glass.tree > 0 && transform.volume != 0.0) {
      wall = trace_to_exit(glass.tree, to_mesh * (origin - transform.origin), to_mesh * ray);
    }
    // Something may lie inside the glass, as a pebble does in water, or as liquid lines a bottle.
    float travel = i == 0 ? march(origin, ray, wall.w, front, wall.w < NO_HIT) : BEYOND_ALL;
    vec3 leaving = ray;
    vec3 outgoing = throughput * transmittance(glass.absorption, travel < BEYOND_ALL ? travel : 0.0);
    bool meets_wall = wall.w < NO_HIT && travel >= BEYOND_ALL;
    throughput = meets_wall ? throughput * transmittance(glass.absorption, wall.w) : vec3(0.0);
    if (meets_wall) {
      vec3 inward = -normalize(transform.cofactors * wall.xyz * transform.volume);
      float reflectance = F_dielectric(clamp(-dot(ray, inward), 0.0, 1.0), 1.0 / eta);
      origin += ray * wall.w;
      // Light that is still trapped at the end is let out where it is, rather than lost.
      leaving = reflectance < 1.0 ? refract(ray, inward, eta) : ray;
      ray = reflect(ray, inward);
      bool is_last = i == MOST_BOUNCES - 1 || largest_of(throughput) * reflectance <= NEGLIGIBLE;
      outgoing = throughput * (is_last ? 1.0 : 1.0 - reflectance);
      throughput -= outgoing;
      if (reflectance == 1.0 && !is_last) {
        continue;
      }
      travel = looks_at_backdrop ? march(origin, leaving, NO_HIT, front, false) : BEYOND_ALL;
    }
    Backdrop seen = no_backdrop();
    if (looks_at_backdrop) {
      seen = backdrop_along(origin, leaving, travel, roughness * roughness, front);
    }
    if (IS_CUT_OUT && i == 0) {
      result.uncovered = outgoing * (1.0 - seen.coverage);
      outgoing -= result.uncovered;
    }
    looks_at_backdrop = false;
    result.light.unmapped += outgoing * seen.light.unmapped;
    result.light.radiance += outgoing * (seen.light.radiance + (1.0 - seen.trust) * environment_along(glass, origin, leaving, roughness));
  }
  return result;
}

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy) - u_front_corner;
  vec4 position = texelFetch(u_front_position, pixel, 0);
  if (position.w < 0.0) {
    discard;
    return;
  }
  vec4 normal = texelFetch(u_front_normal, pixel, 0);
  vec4 passing = texelFetch(u_front_passing, pixel, 0);
  vec4 radiance = texelFetch(u_front_radiance, pixel, 0);
  vec4 unmapped = texelFetch(u_front_unmapped, pixel, 0);
  vec4 entry = table_at(u_draw_list, int(position.w));
  Material material = material_at(entry.y);
  Glass glass;
  glass.position = position.xyz;
  glass.normal = normalize(normal.xyz);
  glass.absorption = material.absorption;
  // Half floats leave a smooth surface's length a little off 1.
  glass.roughness = max(length(normal.xyz) - 1.002, 0.0);
  glass.instance = int(entry.x);
  glass.tree = material.traces_both_sides > 0.0 && normal.w > 0.0 ? int(entry.z) : 0;
  glass.openness = passing.w;
  glass.surroundings = unmapped.w;
  Light total = light_of(radiance.rgb, unmapped.rgb);
  int bands = material.dispersion > 0.0 ? 3 : 1;
  for (int i = 0; i < bands; i++) {
    vec3 share = passing.rgb * (bands == 1 ? vec3(1.0) : band_color(i));
    Transmission through = transmitted(glass, dispersed_ior(abs(normal.w), material.dispersion, i));
    radiance.a -= dot(share * through.uncovered, vec3(1.0 / 3.0));
    total.radiance += share * through.light.radiance;
    total.unmapped += share * through.light.unmapped;
  }
  o_radiance = vec4(min(total.radiance, vec3(LARGEST_HALF)), radiance.a);
  o_unmapped = vec4(min(total.unmapped, vec3(LARGEST_HALF)), radiance.a);
}
