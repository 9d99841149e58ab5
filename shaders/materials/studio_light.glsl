// Solid mode's studio light. It must give Blender's numbers, or objects would jump behind a pane.

#include "materials/surface.glsl"

float wrapped(float cosine, float wrap)
{
  // Solid mode divides by subtracting the bits from this number, which is up to 6% off.
  float reciprocal = intBitsToFloat(0x7eef370b - floatBitsToInt((1.0 + wrap) * (1.0 + wrap)));
  return clamp((cosine + wrap) * reciprocal, 0.0, 1.0);
}

vec3 in_studio(vec3 direction)
{
  return (u_lighting.world_to_studio * vec4(direction, 0.0)).xyz;
}

vec3 studio_diffuse(Surface s)
{
  vec3 N = in_studio(s.N);
  vec3 light = u_lighting.ambient.rgb;
  for (int i = 0; i < STUDIO_LIGHT_COUNT; i++) {
    vec4 towards = u_lighting.studio[i].direction;
    light += u_lighting.studio[i].diffuse.rgb * wrapped(dot(N, towards.xyz), towards.w);
  }
  return light;
}

// Normalised Blinn-Phong, which turns into a wrapped mirror image as a light grows wide.
vec3 studio_specular(Surface s, float roughness)
{
  vec3 N = in_studio(s.N);
  vec3 V = in_studio(s.V);
  vec3 light = u_lighting.ambient.rgb;
  for (int i = 0; i < STUDIO_LIGHT_COUNT; i++) {
    vec3 L = u_lighting.studio[i].direction.xyz;
    float wrap = u_lighting.studio[i].direction.w;
    float exponent = exp2(10.0 * (1.0 - roughness) * (1.0 - wrap) + 1.0);
    float NoH = clamp(dot(N, normalize(L + V)), 1e-6, 1.0);
    float narrow = pow(NoH, exponent) * max(dot(N, L), 0.0) * (exponent / 8.0 + 1.0);
    float wide = wrapped(dot(L, reflect(-V, N)), mix(wrap, 1.0, roughness));
    light += u_lighting.studio[i].specular.rgb * mix(narrow, wide, wrap * wrap);
  }
  return light;
}

vec3 studio_lit(Surface s)
{
  if (!HAS_HIGHLIGHTS) {
    return s.material.base_color * studio_diffuse(s);
  }
  // Solid mode rounds to bytes, then keeps five bits of the roughness and three of the metal.
  float roughness = floor(round(sqrt(s.material.roughness) * 255.0) * 31.0 / 255.0) / 31.0;
  float metallic = floor(s.material.metallic * 7.0) / 7.0;
  float grazing = exp2(-8.35 * s.NoV) * (1.0 - roughness);
  vec3 shine = mix(mix(vec3(0.05), s.material.metal_color, metallic), vec3(1.0), grazing);
  shine *= max(min(s.material.specular, 1.0), metallic);
  vec3 matte = s.material.base_color * (1.0 - metallic) * (1.0 - dot(shine, vec3(1.0 / 3.0)));
  return matte * studio_diffuse(s) + shine * studio_specular(s, roughness);
}
