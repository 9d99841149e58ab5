// The light that a surface sends to the eye, but for what passes through it.

#include "environment/probes.glsl"
#include "materials/lamps.glsl"
#include "materials/studio_light.glsl"

#define FACET_TAPS 8
// Of the GGX alpha. Fitted to Cycles over three shapes and three roughnesses.
#define FACET_SHARE 0.8
#define LEVEL_SHARE 0.5

struct Shade {
  // In the sky's units, and so tone-mapped with it.
  vec3 radiance;
  // Shown as it is, like Blender's own surfaces: studio light and emission.
  vec3 direct;
  // The share that enters glass.
  vec3 entering;
};

// One look-up would give a round lobe, where a true one stretches towards the horizon. So a few
// visible facets each look into a sharper level; together they are as wide as the surface's lobe.
vec3 reflection(Surface s, Lobe lobe)
{
  float alpha = lobe.roughness * lobe.roughness;
  // The faint sheen of a rough dielectric does not repay the taps.
  bool is_faint = s.material.metallic == 0.0 && s.material.shading < SHADING_SHINY;
  int taps = lobe.roughness > 0.1 && !is_faint ? FACET_TAPS : 1;
  vec3 sideways = cross(lobe.N, s.V);
  vec3 B = dot(sideways, sideways) > 1e-8 ? normalize(sideways) : any_perpendicular(lobe.N);
  mat3 to_world = mat3(cross(B, lobe.N), B, lobe.N);
  vec3 V = vec3(sqrt(1.0 - lobe.NoV * lobe.NoV), 0.0, lobe.NoV);
  float level_roughness = taps > 1 ? lobe.roughness * sqrt(LEVEL_SHARE) : lobe.roughness;
  vec4 total = vec4(0.0);
  for (int i = 0; i < taps; i++) {
    vec2 disc = spiral_point(i, taps, SAMPLE_OFFSET);
    vec3 L = reflect(-V, visible_facet(V, taps > 1 ? alpha * FACET_SHARE : 0.0, disc));
    // A wide lobe's middle leans towards the normal (Lagarde and de Rousiers 2014).
    L.xy *= taps > 1 ? 1.0 : (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha);
    // Not quite 0, for where every tap points into the surface.
    float weight = max(G1_GGX(max(L.z, 0.0), alpha), 1e-4);
    total += weight * vec4(environment_along(s.position, to_world * L, level_roughness), 1.0);
  }
  return total.rgb / total.a;
}

Shade shade(Surface s)
{
  Shade result;
  result.radiance = vec3(0.0);
  result.entering = vec3(0.0);
  if (s.material.shading < SHADING_SHINY && !HAS_SKY_LIGHT) {
    Surface opaque = s;
    opaque.material.base_color += s.material.translucent_color;
    result.direct = s.material.emission + studio_lit(opaque);
    return result;
  }
  Layers layers = layers_of(s);
  result.direct = layers.emission;
  result.entering = layers.entering;
  for (int i = 0; i < LAMP_COUNT; i++) {
    result.radiance += lamp_light(s, layers, i);
  }
  for (int i = 0; i < lobe_count(s); i++) {
    Lobe lobe = lobe_of(s, layers, i);
    result.radiance += lobe.albedo * reflection(s, lobe);
  }
  int sides = !HAS_SKY_LIGHT ? 0 : dot(layers.translucent, vec3(1.0)) > 0.0 ? 2 : 1;
  for (int i = 0; i < sides; i++) {
    vec3 irradiance = environment_along(s.position, i == 0 ? s.N : -s.N, 1.0);
    result.radiance += (i == 0 ? layers.diffuse : layers.translucent) * irradiance;
  }
  if (STUDIO_LIGHT_COUNT > 0 || u_lighting.ambient.r > 0.0) {
    result.direct += (layers.diffuse + layers.translucent) * studio_diffuse(s);
  }
  return result;
}
