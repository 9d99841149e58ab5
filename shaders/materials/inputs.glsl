// A mesh's material, with its images, at this fragment.

#include "materials/fragment.glsl"
#include "materials/surface.glsl"

// As in drawing/state/lighting.py.
#define COLOR_SINGLE 1.0
#define COLOR_OBJECT 2.0

// Tangents from derivatives (Schueler 2013, "Normal Mapping Without Precomputed Tangents").
vec3 bumped(vec3 N, Texels texels)
{
  vec3 across = cross(dFdy(v_position), N);
  vec3 upward = cross(N, dFdx(v_position));
  float winding = sign(dot(across, dFdx(v_position)));
  vec3 T = winding * (across * dFdx(v_uv.x) + upward * dFdy(v_uv.x));
  vec3 B = winding * (across * dFdx(v_uv.y) + upward * dFdy(v_uv.y));
  if (MATERIAL.normal_image < 0.0 || dot(T, T) * dot(B, B) == 0.0) {
    return N;
  }
  vec3 tilt = 2.0 * image_color(texels, MATERIAL.normal_image).xyz - 1.0;
  vec3 mapped = normalize(tilt.x * normalize(T) + tilt.y * normalize(B) + tilt.z * N);
  return normalize(mix(N, mapped, MATERIAL.normal_strength));
}

Inputs inputs_here(Texels texels)
{
  Inputs here;
  here.N = normalize(v_normal);
  here.N = (HAS_IMAGES ? bumped(here.N, texels) : here.N) * (faces_us() ? 1.0 : -1.0);
  here.base = MATERIAL.base_color;
  here.alpha = material_alpha(texels);
  here.emission = MATERIAL.emission;
  here.factors = vec4(
      MATERIAL.metallic, MATERIAL.roughness, MATERIAL.specular, MATERIAL.transmission);
  if (HAS_IMAGES) {
    here.base *= image_color(texels, MATERIAL.color_image).rgb;
    here.emission *= image_color(texels, MATERIAL.emission_image).rgb;
    here.factors *= vec4(image_value(texels, MATERIAL.metallic_image),
                         image_value(texels, MATERIAL.roughness_image),
                         image_value(texels, MATERIAL.specular_image),
                         image_value(texels, MATERIAL.transmission_image));
  }
  if (MATERIAL.shading == SHADING_SOLID && u_lighting.solid_color.w >= COLOR_SINGLE) {
    bool by_object = u_lighting.solid_color.w == COLOR_OBJECT;
    here.base = by_object ? v_color_and_role.rgb : u_lighting.solid_color.rgb;
    here.factors.xy = vec2(0.0, 0.4);
  }
  return here;
}
