// The light that a surface sends to the eye, but for what passes through it.

#include "display/light.glsl"
#include "environment/probes.glsl"
#include "lib/random.glsl"
#include "materials/lamps.glsl"
#include "materials/studio_light.glsl"

#ifdef SHADOWED
#include "light/occlusion.glsl"
#define HAS_OCCLUSION true
#else
#define HAS_OCCLUSION false
float lamp_visibility(int lamp, vec3 position, vec3 true_normal) { return 1.0; }
Occlusion occlusion_of(Surface s) { return unoccluded(); }
#endif

#define FACET_TAPS 8
// The shares of the GGX alpha that facets and levels take: for a picture of one sample, and for
// further ones, which can afford sharper levels. They and the tail's share are tuned against
// Cycles: the rough cases of tests/against_cycles.py print the error.
#define DRAFT_SHARES vec2(0.8, 0.5)
#define REFINED_SHARES vec2(0.93, 0.25)
#define TAIL_SHARE 0.4
#define NO_LOBE -1

struct Shade {
  Light light;
  // The share that enters glass.
  vec3 entering;
  // The lobe whose reflection was left out.
  Lobe traced;
  Occlusion occlusion;
  // Its diffuse light over what that would be without the scene.
  float unshadowed_share;
};

// What a lobe reflects, by where it comes from.
struct Reflection {
  // As if nothing hid it.
  vec3 sky;
  // Of probes and flat mirrors, already multiplied by their share.
  vec3 scene;
  float scene_share;
};

// One look-up would give a round lobe, where a true one stretches towards the horizon. So a few
// visible facets each look into a sharper level; together they are as wide as the surface's lobe.
Reflection reflection_of(Surface s, Lobe lobe, ProbeBlend probes)
{
  float alpha = lobe.roughness * lobe.roughness;
  // The faint sheen of a rough dielectric does not repay the taps.
  bool is_faint = s.material.metallic == 0.0 && s.material.shading < SHADING_SHINY;
  int taps = lobe.roughness > 0.1 && !is_faint ? FACET_TAPS : 1;
  mat3 to_world = frame_of(lobe, s.V);
  vec3 V = eye_in(to_world, lobe, s.V);
  vec2 alphas = alphas_of(lobe);
  bool is_draft = SAMPLE_NUMBER == 0.0;
  vec2 shares = is_draft ? DRAFT_SHARES : mix(REFINED_SHARES, vec2(1.0, 0.15), alpha);
  float level_roughness = taps > 1 ? sqrt(shares.y * (is_draft ? alpha : alphas.y)) : lobe.roughness;
  vec2 shift = is_draft ? vec2(0.5, 0.0) : quasi_random(ivec2(gl_FragCoord.xy), 0, SAMPLE_NUMBER).xy;
  vec4 sky = vec4(0.0);
  vec4 scene = vec4(0.0);
  for (int i = 0; i < taps; i++) {
    vec2 disc = spiral_point(i, taps, shift.y);
    disc *= sqrt((float(i) + max(shift.x, 1e-4)) / (float(i) + 0.5));
    vec3 L = reflect(-V, sample_vndf(V, taps > 1 ? alphas * shares.x : vec2(0.0), disc));
    // A wide lobe's middle leans towards the normal (Lagarde and de Rousiers 2014).
    L.xy *= taps > 1 ? 1.0 : (1.0 - alpha) * (sqrt(1.0 - alpha) + alpha);
    // Not quite 0, for where every tap points into the surface.
    float weight = max(G1_GGX(max(L.z, 0.0), alpha), 1e-4);
    // A tap in the lobe's tail stands for much of the sky, and a sharp sun there would be a speck.
    float widening = is_draft || taps == 1 ? 1.0 : max(TAIL_SHARE / (1.001 - dot(disc, disc)), 1.0);
    float blur = min(level_roughness * sqrt(widening), 1.0);
    sky.a += weight;
    if (sky_share(probes) > 0.0) {
      sky.rgb += weight * sky_along(to_world * L, blur);
    }
    scene += weight * vec4(probes_along(probes, s.position, to_world * L, blur), 1.0 - sky_share(probes));
    scene += weight * in_flat_mirror(s.position, to_world * L, blur);
  }
  Reflection reflection;
  reflection.sky = sky.rgb / sky.a;
  reflection.scene = scene.rgb / sky.a;
  reflection.scene_share = scene.a / sky.a;
  return reflection;
}

// What a lobe finds of the `sky` once the scene is in the way. Occlusion is known only for wide
// lobes. So a sharp one shows all the sky where much of it is open, and where little is, none.
vec3 occluded_gloss(vec3 sky, Surface s, Lobe lobe, Occlusion occlusion)
{
  float sun_response = lobe_response(lobe, s.V, occlusion.towards_sun, max(alphas_of(lobe), vec2(0.05)));
  vec3 wide = occluded(sky, sun_response, occlusion, OCCLUDED_GLOSS);
  float open = SAMPLE_NUMBER == 0.0 ? occlusion.visible[OCCLUDED_GLOSS].g : 1.0;
  vec3 unshadowed = sky - min(occlusion.sun * sun_response, sky) * (1.0 - occlusion.sun_visibility);
  vec3 sharp = mix(occlusion.bounced[OCCLUDED_GLOSS], unshadowed, smoothstep(0.1, 0.5, open));
  return SAMPLE_NUMBER == 0.0 ? mix(sharp, wide, smoothstep(0.2, 0.6, lobe.roughness)) : wide;
}

Light emitted(vec3 emission)
{
  bool is_unmapped = UNMAPPED == UNMAPPED_STUDIO_AND_EMISSION;
  return light_of(is_unmapped ? vec3(0.0) : emission, is_unmapped ? emission : vec3(0.0));
}

// Leaves out the reflection of the lobe that is `traced`, but not its highlights.
Shade shade(Surface s, int traced)
{
  Shade result;
  result.entering = vec3(0.0);
  result.occlusion = unoccluded();
  result.unshadowed_share = 1.0;
  if (s.material.shading < SHADING_SHINY && !HAS_SKY_LIGHT) {
    Surface opaque = s;
    opaque.material.base_color += s.material.translucent_color;
    result.light = emitted(s.material.emission);
    result.light.unmapped += studio_lit(opaque);
    return result;
  }
  Layers layers = layers_of(s);
  result.light = emitted(layers.emission);
  result.entering = layers.entering;
  vec3 without_shadows = vec3(1e-9);
  // Without this test Mesa's software Vulkan crashes in the loop when there are no lamps.
  if (LAMP_COUNT > 0) {
    for (int i = 0; i < LAMP_COUNT; i++) {
      vec3 light = lamp_light(s, layers, i);
      without_shadows += light;
      if (any(notEqual(light, vec3(0.0)))) {
        result.light.radiance += light * lamp_visibility(i, s.position, s.true_normal);
      }
    }
  }
  ProbeBlend probes = probes_at(s.position);
  probes.weights *= 1.0 - s.mirrors_itself;
  // What only reflects a probe has no use for the sky's shadows.
  if (sky_share(probes) > 0.0 || dot(layers.diffuse + layers.translucent, vec3(1.0)) > 0.0) {
    result.occlusion = occlusion_of(s);
  }
  result.traced = lobe_of(s, layers, max(traced, 0));
  for (int i = 0; i < lobe_count(s); i++) {
    if (i != traced) {
      Lobe lobe = lobe_of(s, layers, i);
      // A second curved mirror shows a little of everything.
      lobe.roughness = mix(lobe.roughness, 1.0, s.mirrors_itself * s.mirrors_itself);
      Reflection seen = reflection_of(s, lobe, probes);
      bool is_open = REFLECTS_SKY_ALONE || !HAS_OCCLUSION;
      vec3 sky = is_open ? seen.sky : occluded_gloss(seen.sky, s, lobe, result.occlusion);
      result.light.radiance += lobe.albedo * (sky * (1.0 - seen.scene_share) + seen.scene);
    }
  }
  int sides = !HAS_SKY_LIGHT ? 0 : dot(layers.translucent, vec3(1.0)) > 0.0 ? 2 : dot(layers.diffuse, vec3(1.0)) > 0.0 ? 1 : 0;
  for (int i = 0; i < sides; i++) {
    vec3 N = i == 0 ? s.N : -s.N;
    vec3 sky = sky_along(N, 1.0);
    without_shadows += layers.diffuse * sky;
    float sun_response = max(dot(N, result.occlusion.towards_sun), 0.0) / PI;
    vec3 light = HAS_OCCLUSION ? occluded(sky, sun_response, result.occlusion, i == 0 ? OCCLUDED_FRONT : OCCLUDED_BACK) :
                                 sky * sky_share(probes) + probes_along(probes, s.position, N, 1.0);
    result.light.radiance += (i == 0 ? layers.diffuse : layers.translucent) * light;
  }
  if (HAS_OCCLUSION && s.material.catcher != CATCHER_HOLDOUT) {
    result.unshadowed_share = min(dot(result.light.radiance + 1e-9, vec3(1.0)) / dot(without_shadows, vec3(1.0)), 1.0);
  }
  if (STUDIO_LIGHT_COUNT > 0 || u_lighting.ambient.r > 0.0) {
    result.light.unmapped += (layers.diffuse + layers.translucent) * studio_diffuse(s);
  }
  return result;
}

// The direction in the sky that a shadow catcher shows.
vec3 behind_catcher(Surface s)
{
  return s.material.catcher == CATCHER_GROUND ? s.position - vec3(0.0, 0.0, u_sky.faces.z) : projected(s.position + 0.01 * s.V, -s.V);
}
