// One point of a surface, as the lighting needs it.

#include "materials/constants.glsl"
#include "state/view.glsl"

uniform LightingRecord u_lighting;

#define STUDIO_LIGHT_COUNT int(u_lighting.switches.x)
#define LAMP_COUNT int(u_lighting.switches.y)
#define HAS_SKY_LIGHT (u_lighting.switches.z > 0.0)
#define HAS_HIGHLIGHTS (u_lighting.switches.w > 0.0)

// What varies across a material.
struct Inputs {
  vec3 N;
  vec3 base;
  float alpha;
  vec3 emission;
  // Metallic, roughness, specular and transmission.
  vec4 factors;
};

struct Surface {
  vec3 position;
  vec3 N;
  vec3 V;
  float NoV;
  vec3 base;
  vec3 metal;
  vec3 emission;
  float alpha;
  float metallic;
  float roughness;
  float specular;
  float transmission;
  float ior;
  float shading;
  float blend;
};

Surface surface_of(Inputs given, vec3 position, Material material)
{
  Surface s;
  s.position = position;
  s.N = given.N;
  s.V = towards_eye(position);
  // Not 0, which the visibility term divides by.
  s.NoV = clamp(dot(s.N, s.V), 1e-4, 1.0);
  s.base = given.base;
  s.metal = mix(s.base, material.metal_color, material.has_metal_color);
  s.emission = given.emission;
  s.alpha = given.alpha;
  s.metallic = clamp(given.factors.x, 0.0, 1.0);
  s.roughness = clamp(given.factors.y, 0.0, 1.0);
  s.specular = given.factors.z;
  s.transmission = clamp(given.factors.w, 0.0, 1.0) * (1.0 - s.metallic);
  s.ior = material.ior;
  s.shading = material.shading;
  s.blend = material.blend;
  return s;
}

// Premultiplied colour, or for BLEND_MULTIPLY the factor.
vec4 blended(vec3 shaded, Surface s)
{
  if (s.blend == BLEND_OPAQUE) {
    return vec4(shaded, 1.0);
  }
  if (s.blend == BLEND_MULTIPLY) {
    return vec4(mix(vec3(1.0), s.base + s.emission, s.alpha), 1.0);
  }
  vec3 weighted = s.blend == BLEND_PREMULTIPLIED ? shaded : shaded * s.alpha;
  return vec4(weighted, s.blend == BLEND_ADDITIVE ? 0.0 : s.alpha);
}
