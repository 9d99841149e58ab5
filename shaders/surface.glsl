// A material evaluated at one pixel.

#include "material.glsl"

uniform LightingRecord u_lighting;

// As in drawing/lighting.py.
#define COLOR_SINGLE 1.0
#define COLOR_OBJECT 2.0

struct Surface {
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
};

// Tangents from derivatives (Schueler 2013, "Normal Mapping Without Precomputed Tangents").
vec3 bumped(vec3 N, Texels texels)
{
  vec3 across = cross(dFdy(v_position), N);
  vec3 upward = cross(N, dFdx(v_position));
  float winding = sign(dot(across, dFdx(v_position)));
  vec3 T = winding * (across * dFdx(v_uv.x) + upward * dFdy(v_uv.x));
  vec3 B = winding * (across * dFdx(v_uv.y) + upward * dFdy(v_uv.y));
  if (MATERIAL.color_images.w < 0.0 || dot(T, T) * dot(B, B) == 0.0) {
    return N;
  }
  vec3 tilt = 2.0 * image_color(texels, MATERIAL.color_images.w).xyz - 1.0;
  vec3 mapped = normalize(tilt.x * normalize(T) + tilt.y * normalize(B) + tilt.z * N);
  return normalize(mix(N, mapped, MATERIAL.emission.w));
}

Surface surface_here(Texels texels)
{
  Surface s;
  s.N = normalize(v_normal);
  s.N = (u_image_count > 0 ? bumped(s.N, texels) : s.N) * (faces_us() ? 1.0 : -1.0);
  s.V = normalize(u_view.eye.xyz - v_position * u_view.eye.w);
  // Not 0, which the visibility term divides by.
  s.NoV = clamp(dot(s.N, s.V), 1e-4, 1.0);
  s.base = MATERIAL.base_color.rgb;
  s.emission = MATERIAL.emission.rgb;
  s.alpha = material_alpha(texels);
  vec4 factors = MATERIAL.factors;
  if (u_image_count > 0) {
    s.base *= image_color(texels, MATERIAL.color_images.x).rgb;
    s.emission *= image_color(texels, MATERIAL.color_images.z).rgb;
    vec4 codes = MATERIAL.factor_images;
    factors *= vec4(image_value(texels, codes.x),
                    image_value(texels, codes.y),
                    image_value(texels, codes.z),
                    image_value(texels, codes.w));
  }
  s.ior = MATERIAL.optics.x;
  s.shading = MATERIAL.optics.w;
  if (s.shading == SHADING_SOLID && u_lighting.solid_color.w >= COLOR_SINGLE) {
    bool by_object = u_lighting.solid_color.w == COLOR_OBJECT;
    s.base = by_object ? v_color_and_role.rgb : u_lighting.solid_color.rgb;
    factors.xy = vec2(0.0, 0.4);
  }
  s.metal = mix(s.base, MATERIAL.metal_color.rgb, MATERIAL.metal_color.w);
  s.metallic = clamp(factors.x, 0.0, 1.0);
  s.roughness = clamp(factors.y, 0.0, 1.0);
  s.specular = factors.z;
  s.transmission = clamp(factors.w, 0.0, 1.0) * (1.0 - s.metallic);
  return s;
}

// Premultiplied colour, or for BLEND_MULTIPLY the factor.
vec4 blended(vec3 shaded, Surface s)
{
  float mode = MATERIAL.coverage.x;
  if (mode == BLEND_OPAQUE) {
    return vec4(shaded, 1.0);
  }
  if (mode == BLEND_MULTIPLY) {
    return vec4(mix(vec3(1.0), s.base + s.emission, s.alpha), 1.0);
  }
  vec3 weighted = mode == BLEND_PREMULTIPLIED ? shaded : shaded * s.alpha;
  return vec4(weighted, mode == BLEND_ADDITIVE ? 0.0 : s.alpha);
}
