// What a surface does with a ray: it adds its own light, and sends one ray on.

#include "lib/limits.glsl"
#include "lib/random.glsl"
#include "materials/point.glsl"
#include "materials/shading.glsl"

// The tile's place in the picture.
uniform ivec2 u_corner;
// What the surfaces that the eye sees do. Later ones choose by chance.
uniform int u_branch;
#define BRANCH_REFLECTED 0
#define BRANCH_RED 2
uniform int u_hit_count;
// Of reflections, and of all bounces.
uniform vec2 u_bounce_limits;

// The new ray. The w are its `reflections`, its `blur`, 1 if it goes on, and its `bounces`.
out vec4 o_origin;
out vec4 o_direction;
out vec4 o_throughput;
out vec4 o_medium;
// As it is shown: the surface's own light, and what the sky adds if the new ray meets nothing.
out vec4 o_light;
out vec4 o_sky_light;

// A ray that has faded to this share is not followed further.
#define NEGLIGIBLE 0.005
// The sky is looked up blurred by this share of a surface's roughness, which tames its suns.
#define BLUR_SHARE 0.4

struct Ray {
  vec3 origin;
  vec3 direction;
  vec3 throughput;
  vec3 absorption;
  float blur;
  float reflections;
  float bounces;
};

float largest_of(vec3 v)
{
  return max(v.x, max(v.y, v.z));
}

vec3 sampled_facet(Lobe lobe, vec3 V, vec2 u)
{
  mat3 to_world = tangent_frame(lobe.N, V);
  vec2 disc = sqrt(max(u.x, 1e-6)) * vec2(cos(2.0 * PI * u.y), sin(2.0 * PI * u.y));
  vec3 local = vec3(sqrt(1.0 - lobe.NoV * lobe.NoV), 0.0, lobe.NoV);
  return to_world * visible_facet(local, lobe.roughness * lobe.roughness, disc);
}

// A smooth normal can send a ray to the wrong side of the true surface.
vec3 kept_on_side(vec3 direction, vec3 side)
{
  return normalize(direction + side * 2.0 * max(0.005 - dot(direction, side), 0.0));
}

void scatter(Ray given, Point p, Material material)
{
  Ray ray = given;
  Material m = material;
  bool is_glass = m.shading == SHADING_GLASS;
  bool is_primary = u_hit_count == 0;
  // As KHR_materials_dispersion has it: 20 over the Abbe number.
  m.ior += u_branch < BRANCH_RED ? 0.0 : (m.ior - 1.0) * 0.025 * m.dispersion * float(u_branch - BRANCH_RED - 1);
  m.ior = is_glass && !p.is_front ? 1.0 / m.ior : m.ior;
  Surface s = surface_of(m, p.position, p.incoming, p.true_normal);
  bool is_hole = m.alpha < m.threshold || (m.culls_back_faces > 0.0 && !p.is_front && !is_glass);
  vec3 u = quasi_random(ivec2(gl_FragCoord.xy) + u_corner, u_hit_count, SAMPLE_NUMBER);
  // Blended glass is there for some of the samples.
  is_hole = is_hole || (is_glass && m.blend != BLEND_OPAQUE && fract(7.0 * u.z) > m.alpha);
  bool passes = is_hole || (m.blend != BLEND_OPAQUE && !is_glass);
  bool is_coat_traced = m.coat > 0.0 && m.coat_roughness < m.roughness && m.metallic < 0.5 && !is_glass;
  int traced = passes || m.shading < SHADING_SHINY ? NO_LOBE : is_coat_traced ? 1 : 0;
  // Past its limits Cycles still sees what glows.
  bool is_spent = ray.reflections > u_bounce_limits.x || ray.bounces > u_bounce_limits.y;

  Shade lit = shade_but_for(s, traced);
  vec3 own = as_shown(lit.radiance * ray.throughput) + lit.direct * ray.throughput;
  own = is_spent ? m.emission * ray.throughput : own;
  bool is_counted = !is_hole && m.blend != BLEND_MULTIPLY && (!is_primary || u_branch == BRANCH_REFLECTED);
  o_light = vec4(is_counted ? clamp(own * m.weight, 0.0, LARGEST_HALF) : vec3(0.0), is_primary && is_counted ? 1.0 : 0.0);

  vec3 side = -p.true_normal;
  vec3 sky = vec3(-1.0);
  if (passes) {
    vec4 layer = blended(vec3(0.0), m);
    ray.throughput *= is_hole ? vec3(1.0) : m.blend == BLEND_MULTIPLY ? layer.rgb : m.tint * (1.0 - layer.a);
  }
  else if (traced == NO_LOBE || is_spent) {
    ray.throughput = vec3(0.0);
  }
  else {
    Lobe lobe = lit.traced;
    vec3 H = sampled_facet(lobe, s.V, u.xy);
    vec3 bent = refract(-s.V, H, 1.0 / m.ior);
    float fresnel = F_dielectric(clamp(dot(s.V, H), 0.0, 1.0), m.ior) * min(m.specular, 1.0);
    vec3 reflected = mix(lobe.albedo, fresnel * m.specular_tint, m.transmission);
    // A solid's colour counts half at each of its sides.
    vec3 color = m.culls_back_faces > 0.0 ? sqrt(max(m.glass_color, vec3(0.0))) : m.glass_color;
    vec3 refracted = color * (dot(bent, bent) > 0.0 ? m.transmission * (1.0 - fresnel) : 0.0);
    float chance = largest_of(reflected) / max(largest_of(reflected) + largest_of(refracted), 1e-9);
    bool reflects = is_primary ? u_branch == BRANCH_REFLECTED : u.z < chance;
    ray.throughput *= (reflects ? reflected : refracted) * (is_glass && m.blend != BLEND_OPAQUE ? 1.0 : m.weight);
    ray.throughput /= is_primary ? 1.0 : max(reflects ? chance : 1.0 - chance, 1e-9);
    side = reflects ? p.true_normal : side;
    ray.direction = kept_on_side(reflects || dot(bent, bent) == 0.0 ? reflect(-s.V, H) : bent, side);
    ray.absorption = reflects ? ray.absorption : p.is_front ? m.absorption : vec3(0.0);
    ray.reflections += reflects ? 1.0 : 0.0;
    ray.bounces += 1.0;
    // A later reflection is taken by chance, so few rays stand for its whole lobe.
    ray.blur = max(ray.blur, (reflects && !is_primary ? 1.0 : BLUR_SHARE) * lobe.roughness);
    if (reflects && is_primary && lobe.roughness > 0.1) {
      sky = reflection(s, lobe);
#ifdef SHADOWED
      // One ray cannot tell whether a wide lobe has lost its bright side or its dark one.
      float mapped = smoothstep(0.35, 0.55, lobe.roughness);
      o_light.rgb += as_shown(sky * lit.open_share * ray.throughput) * mapped;
      sky *= 1.0 - mapped;
#endif
    }
  }
  sky = sky.x < 0.0 ? sky_along(ray.direction, ray.blur) : sky;
  float gap = 2e-5 * (largest_of(abs(p.position)) + distance(ray.origin, p.position));
  o_origin = vec4(p.position + side * gap, ray.reflections);
  o_direction = vec4(ray.direction, ray.blur);
  o_throughput = vec4(ray.throughput, largest_of(ray.throughput) > NEGLIGIBLE ? 1.0 : 0.0);
  o_medium = vec4(min(ray.absorption, vec3(LARGEST_HALF)), ray.bounces);
  o_sky_light = vec4(clamp(as_shown(sky * ray.throughput), 0.0, LARGEST_HALF), 0.0);
}
