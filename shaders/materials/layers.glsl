// How much light each layer of a surface reflects or lets on, as in Cycles' Principled BSDF.

#include "lib/brdf.glsl"
#include "materials/surface.glsl"

// By NoV and roughness: see drawing/materials/albedo.py.
uniform sampler2D u_albedo;

struct Layers {
  vec3 coat;
  vec3 specular;
  // With the sheen, which takes the same light.
  vec3 diffuse;
  vec3 translucent;
  // What enters glass.
  vec3 entering;
  vec3 emission;
};

vec4 albedo_at(float NoV, float roughness)
{
  vec2 size = vec2(textureSize(u_albedo, 0));
  return textureLod(u_albedo, (0.5 + vec2(sqrt(NoV), roughness) * (size - 1.0)) / size, 0.0);
}

// The table is for an IOR of 1.5, which reflects 1 / 25 head-on. Rough surfaces scale it by a power
// of their own reflectance that was tuned against Cycles; smooth ones take their own curve.
vec3 dielectric_albedo(float NoV, float roughness, float ior, vec3 tint)
{
  vec4 albedo = albedo_at(NoV, roughness);
  float head_on = F_dielectric(1.0, ior);
  float tabled = albedo.b / albedo.r * min(pow(25.0 * max(head_on, 1e-20), 0.3), 1.2);
  // How far the reflectance has risen from its value head-on towards 1.
  float exact = (F_dielectric(NoV, ior) - head_on) / max(1.0 - head_on, 1e-6);
  float rise = mix(exact, tabled, smoothstep(0.0, 0.3, roughness));
  return mix(min(head_on * tint, vec3(1.0)), vec3(1.0), min(rise, 1.0));
}

// The share of light that is not lost between facets (Kulla and Conty 2017, "Revisiting Physically
// Based Shading at Imageworks"), for facets of this mean `reflectance`.
vec3 energy_compensation(vec4 albedo, vec3 reflectance, float multiscatter)
{
  vec3 again = reflectance * albedo.a / (1.0 - reflectance * (1.0 - albedo.a));
  return albedo.r + multiscatter * again * (1.0 - albedo.r);
}

// A least-squares fit of its logarithm to Cycles' sheen under an even sky, within 0.05.
float sheen_albedo(float NoV, float roughness)
{
  float r = roughness;
  float head_on = -3.13 + r * (15.75 + r * (11.67 * r - 24.58));
  return min(exp(head_on + NoV * (r * (22.1 - 10.5 * r) - 12.36)), 0.9);
}

// The IOR that reflects `specular` times as much head-on.
float scaled_ior(float ior, float specular)
{
  float root = sqrt(min(F_dielectric(1.0, ior) * specular, 0.99));
  return ior < 1.0 ? (1.0 - root) / (1.0 + root) : (1.0 + root) / (1.0 - root);
}

// What a metal's tint takes away about 82 degrees off the normal (Kutz et al. 2021, "Novel Aspects
// of the Adobe Standard Material"). Roughness spreads that angle over the whole surface.
vec3 edge_tint_loss(Material m, float NoV)
{
  float peak = 1.0 / 7.0;
  float shape = NoV * pow(max(1.0 - NoV, 1e-6) / (1.0 - peak), 6.0) / peak;
  vec3 at_peak = mix(m.metal_color, vec3(1.0), pow(1.0 - peak, 5.0));
  return at_peak * (1.0 - min(m.specular_tint, vec3(1.0))) * shape * (1.0 - smoothstep(0.0, 0.9, m.roughness));
}

Layers layers_of(Surface s)
{
  Material m = s.material;
  Layers layers;
  vec3 sheen = m.sheen * sheen_albedo(s.NoV, m.sheen_roughness);
  vec3 beneath = vec3(max(1.0 - max(sheen.r, max(sheen.g, sheen.b)), 0.0));
  layers.coat = vec3(0.0);
  if (m.coat > 0.0) {
    float NoV = facing(m.coat_normal, s.V);
    layers.coat = beneath * m.coat * dielectric_albedo(NoV, m.coat_roughness, m.coat_ior, vec3(1.0));
    float slant = 1.0 / sqrt(max(1.0 - (1.0 - NoV * NoV) / (m.coat_ior * m.coat_ior), 1e-4));
    beneath -= layers.coat;
    beneath *= mix(vec3(1.0), pow(max(m.coat_tint, vec3(1e-9)), vec3(slant)), m.coat);
  }
  vec4 albedo = albedo_at(s.NoV, m.roughness);
  float rise = mix(pow(1.0 - s.NoV, 5.0), albedo.g / albedo.r, smoothstep(0.0, 0.15, m.roughness));
  vec3 metal = mix(m.metal_color, vec3(1.0), rise * m.metal_edge);
  metal = max(metal - m.metal_edge * edge_tint_loss(m, s.NoV), vec3(0.0));
  // The mean of Schlick's curve over the hemisphere is 1 / 21, and that of glass is 0.09.
  metal *= energy_compensation(albedo, mix(m.metal_color, vec3(1.0), m.metal_edge / 21.0), m.multiscatter);
  float matte = max(1.0 - m.metallic - m.transmission, 0.0);
  float ior = scaled_ior(m.ior, m.specular);
  vec3 shine = dielectric_albedo(s.NoV, m.roughness, ior, m.specular_tint);
  shine *= mix(energy_compensation(albedo, vec3(0.09), m.multiscatter), vec3(1.0), m.transmission);
  float passing = 1.0 - max(shine.r, max(shine.g, shine.b));
  layers.specular = beneath * (m.metallic * metal + (1.0 - m.metallic) * shine);
  layers.diffuse = sheen + beneath * matte * passing * m.base_color;
  layers.translucent = beneath * matte * m.translucent_color;
  layers.entering = beneath * m.transmission * passing;
  layers.emission = beneath * m.emission;
  return layers;
}

// One specular layer: the surface's own, or its coat.
struct Lobe {
  vec3 N;
  float NoV;
  float roughness;
  vec3 albedo;
  vec3 stretch;
};

// Bends a bumped normal back until the eye's mirror image lies above the surface (Keller et al.
// 2017, "The Iray Light Transport Simulation and Rendering System", appendix A.3).
vec3 reflecting_upwards(vec3 N, Surface s)
{
  vec3 up = s.true_normal;
  float least = min(0.01, 0.9 * dot(s.V, up));
  if (!s.is_bumped || dot(reflect(-s.V, N), up) >= least) return N;
  // For a normal that leans by t towards `across`, the image's height is dot(V, (sin 2t, cos 2t)).
  vec3 across = normalize(N - dot(N, up) * up + vec3(1e-9));
  vec2 V = vec2(dot(s.V, across), max(dot(s.V, up), 1e-6));
  float lean = 0.5 * (atan(V.x, V.y) + acos(clamp(least / length(V), -1.0, 1.0)));
  return sin(lean) * across + cos(lean) * up;
}

int lobe_count(Surface s)
{
  return s.material.coat > 0.0 ? 2 : 1;
}

Lobe lobe_of(Surface s, Layers layers, int index)
{
  Lobe lobe;
  lobe.N = reflecting_upwards(index == 0 ? s.N : s.material.coat_normal, s);
  lobe.NoV = facing(lobe.N, s.V);
  lobe.roughness = index == 0 ? s.material.roughness : s.material.coat_roughness;
  lobe.albedo = index == 0 ? layers.specular : layers.coat;
  lobe.stretch = index == 0 ? s.material.stretch : vec3(0.0);
  return lobe;
}

// The GGX alpha along the x and the y of `frame_of`.
vec2 alphas_of(Lobe lobe)
{
  float factor = 1.0 + length(lobe.stretch);
  return min(lobe.roughness * lobe.roughness * vec2(factor, 1.0 / factor), vec2(1.0));
}

mat3 frame_of(Lobe lobe, vec3 V)
{
  return tangent_frame(lobe.N, dot(lobe.stretch, lobe.stretch) > 1e-6 ? normalize(lobe.stretch) : V);
}

// The way to the eye in a lobe's frame, kept above the surface.
vec3 eye_in(mat3 frame, Lobe lobe, vec3 V)
{
  return normalize(vec3((V * frame).xy, lobe.NoV));
}

// What the scene does to the sky's light. Each column is a colour, for one of OCCLUDED_.
struct Occlusion {
  mat3 visible;
  mat3 bounced;
  // The sky's strongest light, where that has a shadow of its own: its irradiance, or else zero.
  vec3 sun;
  vec3 towards_sun;
  float sun_visibility;
};

#define OCCLUDED_FRONT 0
#define OCCLUDED_BACK 1
#define OCCLUDED_GLOSS 2

Occlusion unoccluded()
{
  Occlusion result;
  result.visible = mat3(vec3(1.0), vec3(1.0), vec3(1.0));
  result.bounced = mat3(0.0);
  result.sun = vec3(0.0);
  result.towards_sun = vec3(0.0, 0.0, 1.0);
  result.sun_visibility = 1.0;
  return result;
}

// What is left of the `sky`'s light, which includes `sun_response` times the sun's irradiance.
vec3 occluded(vec3 sky, float sun_response, Occlusion occlusion, int column)
{
  vec3 sun = min(occlusion.sun * sun_response, sky);
  return (sky - sun) * occlusion.visible[column] + sun * occlusion.sun_visibility + occlusion.bounced[column];
}
