// A material's values. Those that a node graph varies hold a stand-in.

uniform MaterialPage u_page;

// As in drawing/materials/material.py.
#define PAGE_SIZE 64
#define MATERIAL_WORDS 16
#define BLEND_OPAQUE 0.0
#define BLEND_ADDITIVE 3.0
#define BLEND_MULTIPLY 4.0
#define SHADING_SOLID 0.0
#define SHADING_SHINY 2.0
#define SHADING_GLASS 3.0

// Python derives its numpy type from this struct. Switches are 0 or 1.
struct Material {
  // The diffuse colour.
  vec3 base_color;
  // 1 minus what passes straight through.
  float alpha;
  vec3 emission;
  // Multiplies all light that leaves the surface: the alpha, unless shaders were added.
  float weight;
  vec3 metal_color;
  // This and `transmission` are shares of the whole. What they leave is diffuse.
  float metallic;
  // What white light has become once it is through.
  vec3 glass_color;
  float transmission;
  vec3 specular_tint;
  // 1 is what the IOR gives.
  float specular;
  vec3 translucent_color;
  float roughness;
  vec3 coat_tint;
  float coat;
  vec3 sheen;
  float sheen_roughness;
  // The colour of what passes straight through.
  vec3 tint;
  float ior;
  // For each unit of length inside glass.
  vec3 absorption;
  // 1 if metal turns white at grazing angles.
  float metal_edge;
  // Zero stands for the mesh's own.
  vec3 normal;
  // 1 if light that meets several facets is kept.
  float multiscatter;
  vec3 coat_normal;
  float coat_roughness;
  float coat_ior;
  float dispersion;
  float traces_both_sides;
  // One of SHADING_.
  float shading;
  // 1 + the channel of the vertex colour that sways, or 0.
  float wind_channel;
  // One of BLEND_.
  float blend;
  // The alphas below which it is cut away, and is not outlined.
  float threshold;
  float outline_threshold;
  float culls_back_faces;
  // The alpha of the viewport colour, with which Solid mode draws it.
  float solid_alpha;
  // Of its first image, for the inspection view, or -1.
  float mip_level;
  // The most that it holds back of a shadow ray.
  float shadow_opacity;
};

Material material_at(float index)
{
  // Pixels that fail the depth test still run, on whatever a G-buffer held, and must not read
  // outside the block.
  int first = MATERIAL_WORDS * (max(int(index), 0) % PAGE_SIZE);
  Material m;
  m.base_color = u_page.words[first].xyz;
  m.alpha = u_page.words[first].w;
  m.emission = u_page.words[first + 1].xyz;
  m.weight = u_page.words[first + 1].w;
  m.metal_color = u_page.words[first + 2].xyz;
  m.metallic = u_page.words[first + 2].w;
  m.glass_color = u_page.words[first + 3].xyz;
  m.transmission = u_page.words[first + 3].w;
  m.specular_tint = u_page.words[first + 4].xyz;
  m.specular = u_page.words[first + 4].w;
  m.translucent_color = u_page.words[first + 5].xyz;
  m.roughness = u_page.words[first + 5].w;
  m.coat_tint = u_page.words[first + 6].xyz;
  m.coat = u_page.words[first + 6].w;
  m.sheen = u_page.words[first + 7].xyz;
  m.sheen_roughness = u_page.words[first + 7].w;
  m.tint = u_page.words[first + 8].xyz;
  m.ior = u_page.words[first + 8].w;
  m.absorption = u_page.words[first + 9].xyz;
  m.metal_edge = u_page.words[first + 9].w;
  m.normal = u_page.words[first + 10].xyz;
  m.multiscatter = u_page.words[first + 10].w;
  m.coat_normal = u_page.words[first + 11].xyz;
  m.coat_roughness = u_page.words[first + 11].w;
  m.coat_ior = u_page.words[first + 12].x;
  m.dispersion = u_page.words[first + 12].y;
  m.traces_both_sides = u_page.words[first + 12].z;
  m.shading = u_page.words[first + 12].w;
  m.wind_channel = u_page.words[first + 13].x;
  m.blend = u_page.words[first + 13].y;
  m.threshold = u_page.words[first + 13].z;
  m.outline_threshold = u_page.words[first + 13].w;
  m.culls_back_faces = u_page.words[first + 14].x;
  m.solid_alpha = u_page.words[first + 14].y;
  m.mip_level = u_page.words[first + 14].z;
  m.shadow_opacity = u_page.words[first + 14].w;
  return m;
}

Material with_normals(Material given, vec3 own)
{
  Material m = given;
  m.normal = dot(m.normal, m.normal) > 1e-12 ? normalize(m.normal) : own;
  m.coat_normal = dot(m.coat_normal, m.coat_normal) > 1e-12 ? normalize(m.coat_normal) : own;
  return m;
}
