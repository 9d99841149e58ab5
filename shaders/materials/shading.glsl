// The light that a surface sends to the eye, but for what passes through it.

#include "environment/probes.glsl"
#include "lib/random.glsl"
#include "materials/lamps.glsl"
#include "materials/studio_light.glsl"

#ifdef SHADOWED
#include "materials/light_maps.glsl"
#else
float lamp_visibility(Surface s, int lamp) { return 1.0; }
Occlusion occlusion_of(Surface s) { return unoccluded(); }
#endif

#define FACET_TAPS 8
// The shares of the GGX alpha that facets and levels take, fitted to Cycles: for a picture of one
// sample, and for further ones, which can afford sharper levels.
#define DRAFT_SHARES vec2(0.8, 0.5)
#define REFINED_SHARES vec2(0.93, 0.25)
#define TAIL_SHARE 0.4
#define NO_LOBE -1

struct Shade {
  // In the sky's units, and so tone-mapped with it.
  vec3 radiance;
  // Shown as it is, like Blender's own surfaces: studio light and emission.
  vec3 direct;
  // The share that enters glass.
  vec3 entering;
  // The lobe whose reflection was left out.
  Lobe traced;
  // The share of the sky that the shadow maps find in it.
  vec3 open_share;
};

// One look-up would give a round lobe, where a true one stretches towards the horizon. So a few
// visible facets each look into a sharper level; together they are as wide as the surface's lobe.
vec3 reflection(Surface s, Lobe lobe)
{
  float alpha = lobe.roughness * lobe.roughness;
  // The faint sheen of a rough dielectric does not repay the taps.
  bool is_faint = s.material.metallic == 0.0 && s.material.shading < SHADING_SHINY;
  int taps = lobe.roughness > 0.1 && !is_faint ? FACET_TAPS : 1;
  mat3 to_world = tangent_frame(lobe.N, s.V);
  vec3 V = vec3(sqrt(1.0 - lobe.NoV * lobe.NoV), 0.0, lobe.NoV);
  bool is_draft = SAMPLE_NUMBER == 0.0;
  vec2 shares = is_draft ? DRAFT_SHARES : mix(REFINED_SHARES, vec2(1.0, 0.15), alpha);
  float level_roughness = taps > 1 ? lobe.roughness * sqrt(shares.y) : lobe.roughness;
  vec2 shift = is_draft ? vec2(0.5, 0.0) : quasi_random(ivec2(gl_FragCoord.xy), 0, SAMPLE_NUMBER).xy;
  vec4 total = vec4(0.0);
  for (int i = 0; i < taps; i++) {
    vec2 disc = spiral_point(i, taps, shift.y);
    disc *= sqrt((float(i) + max(shift.x, 1e-4)) / (float(i) + 0.5));
    vec3 L = reflect(-V, visible_facet(V, taps > 1 ? alpha * shares.x : 0.0, disc));
    // A wide lobe's middle leans towards the normal (Lagarde and de Rousiers 2014).
    L.xy *= taps > 1 ? 1.0 : (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha);
    // Not quite 0, for where every tap points into the surface.
    float weight = max(G1_GGX(max(L.z, 0.0), alpha), 1e-4);
    // A tap in the lobe's tail stands for much of the sky, and a sharp sun there would be a speck.
    float widening = is_draft || taps == 1 ? 1.0 : max(TAIL_SHARE / (1.001 - dot(disc, disc)), 1.0);
    float blur = min(level_roughness * sqrt(widening), 1.0);
    total += weight * vec4(environment_along(s.position, to_world * L, blur), 1.0);
  }
  return total.rgb / total.a;
}

vec3 occluded(vec3 light, Occlusion occlusion, int column, float share)
{
  return mix(light, light * occlusion.visible[column] + occlusion.bounced[column], share);
}

// Without the reflection of the lobe that is `traced`, but with its highlights.
Shade shade_but_for(Surface s, int traced)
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
  // Without this test Mesa's software Vulkan crashes in the loop when there are no lamps.
  if (LAMP_COUNT > 0) {
    for (int i = 0; i < LAMP_COUNT; i++) {
      result.radiance += lamp_light(s, layers, i) * lamp_visibility(s, i);
    }
  }
  // A probe has the scene in its picture already.
  Occlusion occlusion = occlusion_of(s);
  float counts = 1.0 - probe_weight(s.position);
  result.open_share = occlusion.visible[OCCLUDED_GLOSS];
  result.traced = lobe_of(s, layers, max(traced, 0));
  for (int i = 0; i < lobe_count(s); i++) {
    if (i != traced) {
      Lobe lobe = lobe_of(s, layers, i);
      vec3 light = reflection(s, lobe);
      result.radiance += lobe.albedo * occluded(light, occlusion, OCCLUDED_GLOSS, REFLECTS_SKY_ALONE ? 0.0 : counts);
    }
  }
  int sides = !HAS_SKY_LIGHT ? 0 : dot(layers.translucent, vec3(1.0)) > 0.0 ? 2 : 1;
  for (int i = 0; i < sides; i++) {
    vec3 irradiance = environment_along(s.position, i == 0 ? s.N : -s.N, 1.0);
    irradiance = occluded(irradiance, occlusion, i == 0 ? OCCLUDED_FRONT : OCCLUDED_BACK, counts);
    result.radiance += (i == 0 ? layers.diffuse : layers.translucent) * irradiance;
  }
  if (STUDIO_LIGHT_COUNT > 0 || u_lighting.ambient.r > 0.0) {
    result.direct += (layers.diffuse + layers.translucent) * studio_diffuse(s);
  }
  return result;
}

Shade shade(Surface s)
{
  return shade_but_for(s, NO_LOBE);
}
