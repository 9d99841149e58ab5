// What is constant across a material.

uniform MaterialPage u_page;

// As in drawing/materials/material.py.
#define PAGE_SIZE 64
#define MATERIAL_WORDS 16
#define BLEND_OPAQUE 0.0
#define BLEND_PREMULTIPLIED 2.0
#define BLEND_ADDITIVE 3.0
#define BLEND_MULTIPLY 4.0
#define SHADING_SOLID 0.0
#define SHADING_SHINY 2.0

// Python derives its numpy type from this struct. Switches are 0 or 1.
struct Material {
  vec3 base_color;
  float alpha;
  vec3 emission;
  float normal_strength;
  // What a metal reflects if `has_metal_color`. Otherwise that is the base colour.
  vec3 metal_color;
  float has_metal_color;
  float metallic;
  float roughness;
  // 1 is what the IOR gives.
  float specular;
  float transmission;
  float ior;
  float dispersion;
  float traces_both_sides;
  // One of SHADING_.
  float shading;
  // For each unit of length inside glass.
  vec3 absorption;
  // 1 + the channel of the vertex colour that sways, or 0.
  float wind_channel;
  // One of BLEND_.
  float blend;
  // The alpha below which it is cut away.
  float threshold;
  float culls_back_faces;
  float clamps_uv;
  // An image input is -1 for none, or 16 * its slot + its channel (4 for grey), + 8 if inverted.
  float color_image;
  float alpha_image;
  float emission_image;
  float normal_image;
  float metallic_image;
  float roughness_image;
  float specular_image;
  float transmission_image;
  // The rows of the UVs' affine transform.
  vec3 uv_across;
  // The alpha of the viewport colour, with which Solid mode draws it.
  float solid_alpha;
  vec3 uv_upward;
};

Material material_at(float index)
{
  int first = MATERIAL_WORDS * (int(index) % PAGE_SIZE);
  Material m;
  m.base_color = u_page.words[first].xyz;
  m.alpha = u_page.words[first].w;
  m.emission = u_page.words[first + 1].xyz;
  m.normal_strength = u_page.words[first + 1].w;
  m.metal_color = u_page.words[first + 2].xyz;
  m.has_metal_color = u_page.words[first + 2].w;
  m.metallic = u_page.words[first + 3].x;
  m.roughness = u_page.words[first + 3].y;
  m.specular = u_page.words[first + 3].z;
  m.transmission = u_page.words[first + 3].w;
  m.ior = u_page.words[first + 4].x;
  m.dispersion = u_page.words[first + 4].y;
  m.traces_both_sides = u_page.words[first + 4].z;
  m.shading = u_page.words[first + 4].w;
  m.absorption = u_page.words[first + 5].xyz;
  m.wind_channel = u_page.words[first + 5].w;
  m.blend = u_page.words[first + 6].x;
  m.threshold = u_page.words[first + 6].y;
  m.culls_back_faces = u_page.words[first + 6].z;
  m.clamps_uv = u_page.words[first + 6].w;
  m.color_image = u_page.words[first + 7].x;
  m.alpha_image = u_page.words[first + 7].y;
  m.emission_image = u_page.words[first + 7].z;
  m.normal_image = u_page.words[first + 7].w;
  m.metallic_image = u_page.words[first + 8].x;
  m.roughness_image = u_page.words[first + 8].y;
  m.specular_image = u_page.words[first + 8].z;
  m.transmission_image = u_page.words[first + 8].w;
  m.uv_across = u_page.words[first + 9].xyz;
  m.solid_alpha = u_page.words[first + 9].w;
  m.uv_upward = u_page.words[first + 10].xyz;
  return m;
}
