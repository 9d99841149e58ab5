// A material's values. Those that a node graph varies hold a stand-in.

uniform MaterialPage u_page;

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
  // One of CATCHER_, or 0.
  float catcher;
  // Along this, the GGX alpha is 1 plus its length times as large, and across it as much smaller.
  vec3 stretch;
};

Material material_at(float index)
{
  // Pixels that fail the depth test still run, on whatever a G-buffer held, and must not read
  // outside the block.
  int first = MATERIAL_WORDS * (max(int(index), 0) % PAGE_SIZE);
  Material m;
#unpack Material m u_page.words
  return m;
}

Material with_normals(Material given, vec3 own)
{
  Material m = given;
  m.normal = dot(m.normal, m.normal) > 1e-12 ? normalize(m.normal) : own;
  m.coat_normal = dot(m.coat_normal, m.coat_normal) > 1e-12 ? normalize(m.coat_normal) : own;
  return m;
}
