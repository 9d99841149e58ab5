// The light that a surface sends to the eye, but for what passes through it.

#include "environment/probes.glsl"
#include "lib/brdf.glsl"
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
  // The share that a dielectric lets in.
  float entering;
};

// Diffuse light in column 0, and specular light before the Fresnel term in column 1.
mat3 lamp_light(Surface s)
{
  mat3 light = mat3(0.0);
  for (int i = 0; i < LAMP_COUNT; i++) {
    vec4 position = u_lighting.lamps[i].position;
    vec4 intensity = u_lighting.lamps[i].intensity;
    vec4 cone = u_lighting.lamps[i].cone;
    vec3 to_lamp = position.xyz - s.position * position.w;
    float reach = max(length(to_lamp), max(intensity.w * position.w, 1e-3));
    vec3 L = normalize(to_lamp);
    float inside = clamp(cone.x * dot(-L, u_lighting.lamps[i].axis.xyz) + cone.y, 0.0, 1.0);
    inside = mix(inside, smoothstep(0.0, 1.0, inside), cone.z);
    float NoL = max(dot(s.N, L), 0.0);
    vec3 irradiance = intensity.rgb * inside * NoL / (reach * reach);
    // A lamp's size widens its highlight (Karis 2013), which must stay wider than a pixel.
    float alpha = clamp(s.roughness * s.roughness + 0.5 * intensity.w / reach, 0.01, 1.0);
    float NoH = max(dot(s.N, normalize(L + s.V)), 0.0);
    light[0] += irradiance / PI;
    light[1] += irradiance * D_GGX(NoH, alpha) * V_SmithGGX(s.NoV, NoL, alpha);
  }
  return light;
}

// One look-up would give a round lobe, where a true one stretches towards the horizon. So a few
// visible facets each look into a sharper level; together they are as wide as the surface's lobe.
vec3 reflection(Surface s)
{
  float alpha = s.roughness * s.roughness;
  // The faint sheen of a rough dielectric does not repay the taps.
  bool is_sheen = s.metallic == 0.0 && s.shading < SHADING_SHINY;
  int taps = s.roughness > 0.1 && !is_sheen ? FACET_TAPS : 1;
  vec3 sideways = cross(s.N, s.V);
  vec3 B = dot(sideways, sideways) > 1e-8 ? normalize(sideways) : any_perpendicular(s.N);
  mat3 to_world = mat3(cross(B, s.N), B, s.N);
  vec3 V = vec3(sqrt(1.0 - s.NoV * s.NoV), 0.0, s.NoV);
  float level_roughness = taps > 1 ? s.roughness * sqrt(LEVEL_SHARE) : s.roughness;
  vec4 total = vec4(0.0);
  for (int i = 0; i < taps; i++) {
    vec2 disc = spiral_point(i, taps, SAMPLE_OFFSET);
    vec3 L = reflect(-V, visible_facet(V, taps > 1 ? alpha * FACET_SHARE : 0.0, disc));
    // Not quite 0, for where every tap points into the surface.
    float weight = max(G1_GGX(max(L.z, 0.0), alpha), 1e-4);
    total += weight * vec4(environment_along(s.position, to_world * L, level_roughness), 1.0);
  }
  return total.rgb / total.a;
}

// The exact curve when smooth, flattened towards its value head-on when rough.
float dielectric_reflectance(Surface s)
{
  float smoothness = 1.0 - s.roughness;
  float head_on = F_dielectric(1.0, s.ior);
  float reflectance = mix(head_on, F_dielectric(s.NoV, s.ior), smoothness * smoothness);
  return mix(reflectance * min(s.specular, 1.0), 1.0, head_on * max(s.specular - 1.0, 0.0));
}

Shade shade(Surface s)
{
  bool has_studio = STUDIO_LIGHT_COUNT > 0 || u_lighting.ambient.r > 0.0;
  Shade result;
  result.radiance = vec3(0.0);
  result.direct = s.emission;
  result.entering = 0.0;
  if (s.shading < SHADING_SHINY && !HAS_SKY_LIGHT) {
    result.direct += studio_lit(s);
    return result;
  }
  float reflectance = dielectric_reflectance(s);
  vec3 shine = mix(vec3(reflectance), F_Schlick(s.metal, s.NoV, s.roughness), s.metallic);
  vec3 matte = s.base * (1.0 - s.metallic - s.transmission) * (1.0 - reflectance);
  mat3 lamps = lamp_light(s);
  result.entering = s.transmission * (1.0 - reflectance);
  result.radiance = shine * (reflection(s) + lamps[1]) + matte * lamps[0];
  if (HAS_SKY_LIGHT) {
    result.radiance += matte * environment_along(s.position, s.N, 1.0);
  }
  if (has_studio) {
    result.direct += matte * studio_diffuse(s);
  }
  return result;
}
