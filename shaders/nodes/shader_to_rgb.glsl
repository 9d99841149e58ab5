// The Shader to RGB node: the light that a surface sends to the eye, as a colour.

#include "materials/material.glsl"
#include "materials/point.glsl"
#ifdef LIT
#include "materials/shading.glsl"
#endif

// A pass that has no light, such as that of the bounce, takes the surface as unlit.
vec3 shader_to_rgb(Point p, vec3 base_color, vec3 metal_color, float metallic, float metal_edge, float specular, float roughness, vec3 normal, vec3 emission)
{
#ifdef LIT
  Material m = material_at(0.0);
  m.base_color = base_color;
  m.metal_color = metal_color;
  m.metallic = metallic;
  m.metal_edge = metal_edge;
  m.specular = specular;
  m.roughness = roughness;
  m.normal = normal;
  m.emission = emission;
  m.ior = 1.5;
  m.specular_tint = vec3(1.0);
  m.translucent_color = vec3(0.0);
  m.sheen = vec3(0.0);
  m.stretch = vec3(0.0);
  m.transmission = 0.0;
  m.coat = 0.0;
  m.multiscatter = 1.0;
  m.catcher = 0.0;
  m.shading = float(metallic > 0.0 ? SHADING_SHINY : SHADING_PLAIN);
  Surface s = surface_of(with_normals(m, p.normal), p);
  s.wants_no_noise = true;
  Light light = shade(s, NO_LOBE).light;
  return light.radiance + light.unmapped;
#else
  return emission;
#endif
}
