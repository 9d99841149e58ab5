// What the scene does to the sky's light at a surface: how much it hides, and what it bounces back.

#include "environment/skies.glsl"
#include "lib/random.glsl"
#include "light/bundles.glsl"
#include "light/grid.glsl"
#include "light/shadows.glsl"
#include "materials/layers.glsl"

float lamp_visibility(int lamp, vec3 position, vec3 true_normal)
{
  vec4 place = u_lighting.lamps[lamp].position;
  return visibility(MOST_SKY_SOURCES + lamp, position, turned_towards(true_normal, place.xyz - position * place.w));
}

// How much light from `L` counts for a surface's front, its back, and its mirror direction.
vec3 lobe_weights(Surface s, vec3 L)
{
  float NoL = dot(s.N, L);
  // A narrower lobe would miss the few directions that there are.
  float alpha = max(s.material.roughness * s.material.roughness, 0.25);
  float glossy = D_GGX(max(dot(s.N, normalize(L + s.V)), 0.0), alpha) * V_SmithGGX(s.NoV, abs(NoL), alpha);
  return max(vec3(NoL, -NoL, NoL * glossy), vec3(0.0));
}

mat3 weighted(vec3 light, vec3 weights)
{
  return mat3(light * weights.x, light * weights.y, light * weights.z);
}

// From 0 where the grid sees next to no sky, to 1 where it sees much.
float outdoors(vec4 grid)
{
  return smoothstep(0.1, 0.4, grid.a);
}

// In a narrow crease a point may get only the nodes inside a solid, which are black. So one that
// sees little sky also looks a cell nearer the eye, unless that is past the eye or a mirror.
vec4 grid_out_of_crease(vec3 position, vec3 normal, vec3 V, vec3 direction, int column, bool may_look_twice)
{
  vec3 nearer = position + V * u_grid.cascades[0].origin.w;
  vec4 clip = u_view.world_to_clip * vec4(nearer, 1.0);
  bool is_free = clip.z > -clip.w && dot(V, towards_eye(position)) > 0.9999;
  vec4 light = vec4(0.0);
  float doubt = 1.0;
  for (int look = 0; look < 2 && doubt > 0.0; look++) {
    vec4 found = grid_at(look == 0 ? position : nearer, normal, V, direction, column);
    light = look == 0 ? found : max(light, 0.7 * doubt * found);
    doubt = is_free && may_look_twice && column == GRID_AMBIENT ? 1.0 - smoothstep(0.1, 0.3, found.a) : 0.0;
  }
  return light;
}

// The grid's values for a surface's front, its back, and its mirror direction.
mat4 grid_round(Surface s, int column)
{
  bool is_translucent = dot(s.material.translucent_color, vec3(1.0)) > 0.0;
  int count = is_translucent ? 3 : s.material.shading >= SHADING_SHINY ? 2 : 1;
  vec3 mirrored = normalize(mix(reflect(-s.V, s.N), s.N, s.material.roughness * s.material.roughness));
  vec4 front = vec4(0.0);
  vec4 gloss = vec4(0.0);
  vec4 back = vec4(0.0);
  // Metal has no use for the light on its front.
  int first = count > 1 && s.material.metallic >= 1.0 ? 1 : 0;
  for (int i = first; i < count; i++) {
    float side = i == 2 ? -1.0 : 1.0;
    vec4 found = grid_out_of_crease(s.position, s.true_normal * side, s.V * side, i == 1 ? mirrored : s.N * side, column, i != 1 || first == 1);
    found = column == GRID_AMBIENT && i != 1 ? without_own_plane(found, s.N, s.true_normal) : found;
    front = i == first ? found : front;
    gloss = i <= 1 ? found : gloss;
    back = found;
  }
  return mat4(front, back, gloss, vec4(0.0));
}

// What the ray bundles show round a surface, for its front, its back and its mirror direction.
struct Surroundings {
  // The light of what is near, and the share of the view that this takes.
  mat3 near_light;
  vec3 near_share;
  // Of the rays from its front: those that meet anything, and those of which that is known.
  vec2 hits;
};

Surroundings surroundings_of(Surface s, vec4 grid, vec3 open_sky)
{
  // In a corner a texel can straddle the wall, and show the day outside it or the dark inside it.
  vec3 brightest = 1.3 * grid.rgb + 2.0 * grid.a * open_sky;
  vec3 darkest = mix(0.4, 0.1, outdoors(grid)) * grid.rgb;
  Surroundings found;
  found.near_light = mat3(0.0);
  found.near_share = vec3(0.0);
  found.hits = vec2(0.0);
  vec3 total = vec3(1e-9);
  // Over the samples this blends neighbouring texels, whose corners would show as saw teeth.
  vec2 jitter = quasi_random(ivec2(gl_FragCoord.xy), 1, SAMPLE_NUMBER).xy - 0.5;
  for (int axis = 0; axis < 3 * min(BUNDLE_CASCADES, 1); axis++) {
    int side = 2 * axis + (dot(bundle_direction(2 * axis), s.true_normal) < 0.0 ? 1 : 0);
    BundleHit hit = bundle_hit(side, s.position, s.true_normal, jitter);
    vec3 weights = lobe_weights(s, bundle_direction(side)) * vec3(1.0, 0.0, 1.0);
    float nearness = hit.is_known ? 1.0 - smoothstep(0.5, 1.0, hit.travel / max(u_bundles.counts.w, 1e-20)) : 0.0;
    // Indoors, a ray that meets the back of a triangle has nearly always begun inside a wall.
    nearness *= hit.is_back ? outdoors(grid) : 1.0;
    float lacking = max(1.0 - dot(hit.radiance, vec3(1.0)) / max(dot(darkest, vec3(1.0)), 1e-12), 0.0);
    found.near_light += weighted(min(hit.radiance + darkest * lacking, brightest) * nearness, weights);
    found.near_share += weights * nearness;
    found.hits += hit.is_known ? weights.x * vec2(hit.travel < SKY_DEPTH ? 1.0 : 0.0, 1.0) : vec2(0.0);
    total += weights;
  }
  found.near_light = mat3(found.near_light[0] / total.x, vec3(0.0), found.near_light[2] / total.z);
  found.near_share /= total;
  return found;
}

// From the cache, the sky's strongest light has a shadow map and the rest is in the grid.
//
// A sample at rest has shadow maps for a few directions of the sky. What hides the sky is as bright
// as the grid says, and the ray bundles correct that for the surfaces nearby.
//
// For the back and the gloss, the maps give the shadowed light over the unshadowed (Heitz et al.
// 2018, "Combining Analytic Direct Illumination and Stochastic Shadows"). A ratio of so few
// directions is a little too dark, so the front takes a guess instead and adds what the maps show
// beyond it: a control variate. Either way, open places and closed rooms have no noise.
Occlusion occlusion_of(Surface s)
{
  bool is_sampled = SKY_SAMPLES > 0 && !s.wants_no_noise;
  int first = is_sampled ? 0 : SKY_SAMPLES;
  mat4 grid = grid_round(s, is_sampled ? GRID_SURFACES : GRID_AMBIENT);
  mat3 arriving = mat3(0.0);
  mat3 possible = mat3(0.0);
  vec3 hidden = vec3(0.0);
  vec3 all_round = vec3(1e-9);
  float open = 0.0;
  for (int i = first; i < max(SKY_SAMPLES, first + 1); i++) {
    vec3 L = towards_source(i);
    vec4 light = u_shadows.sources[i].light;
    vec3 weights = lobe_weights(s, L);
    float seen = visibility(i, s.position, turned_towards(s.true_normal, L));
    possible += weighted(light.rgb, weights);
    arriving += weighted(light.rgb * seen, weights);
    hidden += weights * light.w * (1.0 - seen);
    all_round += weights * light.w;
    open = max(open, seen);
  }
  Occlusion result;
  for (int i = 0; i < 3; i++) {
    result.visible[i] = vec3(grid[i].a);
    result.bounced[i] = max(grid[i].rgb, vec3(0.0));
  }
  if (is_sampled) {
    vec3 open_sky = max(sky_along(s.N, 1.0), vec3(1e-12));
    Surroundings around = surroundings_of(s, grid[OCCLUDED_FRONT], open_sky);
    vec3 hidden_share = hidden / all_round;
    float hidden_guess = (around.hits.x + 1e-6 * hidden_share.x) / (around.hits.y + 1e-6);
    hidden_share.x = hidden_guess + (hidden.x - hidden_guess * all_round.x) / (PI * float(SKY_SAMPLES));
    for (int i = 0; i < 3; i++) {
      result.visible[i] = (arriving[i] + 1e-12 * open) / (possible[i] + 1e-12);
      result.bounced[i] = grid[i].rgb * (hidden_share[i] - around.near_share[i]) + around.near_light[i];
    }
    // Indoors, a guess would only add the noise of the many directions that are seldom sampled.
    float open_guess = grid[OCCLUDED_FRONT].a * outdoors(grid[OCCLUDED_FRONT]);
    result.visible[OCCLUDED_FRONT] = open_guess + (arriving[OCCLUDED_FRONT] - open_guess * possible[OCCLUDED_FRONT]) / open_sky;
  }
  result.towards_sun = towards_source(first);
  result.sun = is_sampled ? vec3(0.0) : u_shadows.sources[first].light.rgb;
  result.sun_visibility = open;
  return result;
}
