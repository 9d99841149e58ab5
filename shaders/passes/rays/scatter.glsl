// What a surface does with a ray: it adds its own light, and sends one ray on.
//
// This is a step of path tracing (Kajiya 1986, "The Rendering Equation") that follows only the
// specular lobes; diffuse light comes from the shadow maps and the cache. Facets are drawn by
// their visible area, so that a ray's weight is the lobe's albedo. The eye's surfaces send a ray
// down each branch. Later ones reflect or refract with a chance in proportion to the two weights.

#include "lib/optics.glsl"
#include "materials/point.glsl"
#include "materials/shading.glsl"
#include "passes/rays/see_through.glsl"

// The tile's place in the picture.
uniform ivec2 u_corner;
// One of BRANCH_.
uniform int u_branch;
uniform int u_hit_count;
// Of reflections, and of all bounces.
uniform vec2 u_bounce_limits;

// The new ray. The w are its `reflections`, its `blur`, 1 if it goes on, and its `bounces`.
out vec4 o_origin;
out vec4 o_direction;
out vec4 o_throughput;
out vec4 o_medium;
// The surface's own light. w: its coverage, or less than 0 for what it uncovers of the background.
out vec4 o_light;
// What the sky adds if the new ray meets nothing. w: the share of `o_light` that is unmapped.
out vec4 o_sky_light;

#define IS_PRIMARY (u_hit_count == 0)
// The sky is looked up blurred by this share of a surface's roughness, which tames its suns.
#define BLUR_SHARE 0.4

struct Ray {
  vec3 origin;
  vec3 direction;
  vec3 throughput;
  vec3 absorption;
  float blur;
  // With a half more if its last bounce was a refraction.
  float reflections;
  float bounces;
};

// The material as this branch's colour meets it, from the side that the ray comes from.
Material as_met(Material given, bool is_front)
{
  Material m = given;
  m.ior = u_branch < BRANCH_RED ? m.ior : dispersed_ior(m.ior, m.dispersion, u_branch - BRANCH_RED);
  m.ior = m.shading == SHADING_GLASS && !is_front ? 1.0 / m.ior : m.ior;
  return m;
}

// Whether the surface is not there for this ray. Blended glass is there for some of the samples.
bool is_hole(Material m, bool is_front, float chance)
{
  if (m.shading == SHADING_GLASS) {
    return m.alpha < m.threshold || (m.blend != BLEND_OPAQUE && chance > m.alpha);
  }
  return m.alpha < m.threshold || (m.culls_back_faces > 0.0 && !is_front);
}

// A smooth normal can send a ray to the wrong side of the true surface.
vec3 kept_on_side(vec3 direction, vec3 side)
{
  return normalize(direction + side * 2.0 * max(0.005 - dot(direction, side), 0.0));
}

// The ray after a facet has reflected or refracted it.
Ray bounced(Ray given, Surface s, Lobe lobe, bool is_front, vec3 u)
{
  Material m = s.material;
  vec2 disc = sqrt(max(u.x, 1e-6)) * vec2(cos(2.0 * PI * u.y), sin(2.0 * PI * u.y));
  mat3 to_world = frame_of(lobe, s.V);
  vec3 H = to_world * sample_vndf(eye_in(to_world, lobe, s.V), alphas_of(lobe), disc);
  vec3 bent = refract(-s.V, H, 1.0 / m.ior);
  bool can_refract = dot(bent, bent) > 0.0;
  float fresnel = F_dielectric(clamp(dot(s.V, H), 0.0, 1.0), m.ior) * min(m.specular, 1.0);
  vec3 reflected = mix(lobe.albedo, fresnel * m.specular_tint, m.transmission);
  // A solid's colour counts half at each of its sides.
  vec3 color = m.culls_back_faces > 0.0 ? sqrt(max(m.glass_color, vec3(0.0))) : m.glass_color;
  vec3 refracted = color * (can_refract ? m.transmission * (1.0 - fresnel) : 0.0);
  float chance = largest_of(reflected) / max(largest_of(reflected) + largest_of(refracted), 1e-9);
  bool reflects = IS_PRIMARY ? u_branch == BRANCH_REFLECTED : u.z < chance;
  float pdf = IS_PRIMARY ? 1.0 : max(reflects ? chance : 1.0 - chance, 1e-9);
  Ray ray = given;
  ray.throughput *= (reflects ? reflected : refracted) * (m.blend == BLEND_OPAQUE ? m.weight : 1.0) / pdf;
  ray.direction = kept_on_side(reflects || !can_refract ? reflect(-s.V, H) : bent, reflects ? s.true_normal : -s.true_normal);
  ray.absorption = reflects ? ray.absorption : is_front ? m.absorption : vec3(0.0);
  ray.reflections = floor(ray.reflections) + (reflects ? 1.0 : 0.5);
  ray.bounces += 1.0;
  // A later reflection is taken by chance, so few rays stand for its whole lobe.
  ray.blur = max(ray.blur, (reflects && !IS_PRIMARY ? 1.0 : BLUR_SHARE) * sqrt(alphas_of(lobe).y));
  return ray;
}

void write_ray(Ray ray, Point p, float travel)
{
  // Clear of the rounding errors in the place of the hit.
  float gap = 2e-5 * (largest_of(abs(p.position)) + travel) * sign(dot(ray.direction, p.true_normal));
  o_origin = vec4(p.position + p.true_normal * gap, ray.reflections);
  o_direction = vec4(ray.direction, ray.blur);
  o_throughput = vec4(ray.throughput, largest_of(ray.throughput) > 0.5 * NEGLIGIBLE ? 1.0 : 0.0);
  o_medium = vec4(min(ray.absorption, vec3(LARGEST_HALF)), ray.bounces);
}

void write_light(Light given, float coverage, vec3 sky)
{
  Light own = stored(given);
  float unmapped = dot(own.unmapped, vec3(1.0));
  o_light = vec4(min(own.radiance + own.unmapped, vec3(LARGEST_HALF)), coverage);
  o_sky_light = vec4(clamp(sky, 0.0, LARGEST_HALF), unmapped / max(unmapped + dot(abs(own.radiance), vec3(1.0)), 1e-9));
}

void scatter(Ray given, Point p, Material material)
{
  Material m = as_met(material, p.is_front);
  Surface s = surface_of(m, p);
  vec3 u = quasi_random(ivec2(gl_FragCoord.xy) + u_corner, u_hit_count, SAMPLE_NUMBER);
  // The later digits of the third number serve as a fourth.
  bool is_absent = is_hole(m, p.is_front, fract(7.0 * u.z));
  bool passes = is_absent || (m.blend != BLEND_OPAQUE && m.shading != SHADING_GLASS);
  // The lobe that the ray follows: a clear coat over something rougher, or else the surface's own.
  bool has_clear_coat = m.coat > 0.0 && m.coat_roughness < m.roughness && m.metallic < 0.5;
  int traced = passes || m.shading < SHADING_SHINY ? NO_LOBE : has_clear_coat && m.shading != SHADING_GLASS ? 1 : 0;
  // Past its limits Cycles still sees what glows.
  bool is_spent = floor(given.reflections) > u_bounce_limits.x || given.bounces > u_bounce_limits.y;
  // The eye's surfaces are drawn once for each branch, and must shine only once.
  bool shines = !is_absent && m.blend != BLEND_MULTIPLY && (!IS_PRIMARY || u_branch == BRANCH_REFLECTED);

  Shade lit = shade(s, traced);
  Light own = lit.light;
  float coverage = IS_PRIMARY && shines ? 1.0 : 0.0;
  if (m.catcher > 0.0 && is_see_through(given.reflections)) {
    own = emitted(vec3(0.0));
    coverage = -dot(given.throughput, vec3(1.0 / 3.0)) * lit.unshadowed_share;
  }
  else if (m.catcher > 0.0) {
    own = light_of(sky_along(behind_catcher(s), given.blur) * lit.unshadowed_share, vec3(0.0));
  }
  else if (is_spent) {
    own = emitted(m.emission);
  }
  vec3 weight = shines ? given.throughput * m.weight : vec3(0.0);
  own = light_of(own.radiance * weight, own.unmapped * weight);

  Ray ray = given;
  if (passes) {
    // What passes straight through a blended surface.
    vec4 layer = blended(vec3(0.0), m);
    ray.throughput *= is_absent ? vec3(1.0) : m.blend == BLEND_MULTIPLY ? layer.rgb : m.tint * (1.0 - layer.a);
  }
  else if (traced == NO_LOBE || is_spent) {
    ray.throughput = vec3(0.0);
  }
  else {
    ray = bounced(given, s, lit.traced, p.is_front, u);
  }

  vec3 sky = is_see_through(ray.reflections) ? vec3(0.0) : sky_along(ray.direction, ray.blur);
  if (IS_PRIMARY && ray.reflections >= 1.0 && lit.traced.roughness > 0.1) {
    // The whole lobe's sky has no noise. But one ray cannot tell whether a wide lobe has lost its
    // bright side or its dark one, so there the shadow maps say how much of it shows.
    sky = reflection_of(s, lit.traced, probes_at(s.position)).sky;
    float mapped = HAS_OCCLUSION ? smoothstep(0.35, 0.55, lit.traced.roughness) : 0.0;
    own.radiance += sky * lit.occlusion.visible[OCCLUDED_GLOSS] * ray.throughput * mapped;
    sky *= 1.0 - mapped;
  }
  write_ray(ray, p, distance(given.origin, p.position));
  write_light(own, coverage, sky * ray.throughput);
}
