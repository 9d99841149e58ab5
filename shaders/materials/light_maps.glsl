// Looking into the maps of drawing/passes/shadows.py and bounce.py.

#include "materials/layers.glsl"

uniform LightMaps u_shadows;
uniform sampler2D u_shadow_depths;
uniform LightMaps u_bounce;
// Colours and depths, with the farthest layer in the first rows.
uniform sampler2D u_bounce_layers;
#define BOUNCE_LAYERS 3

// The texel of a tile that a point falls into. The vectors are in the tile's view space.
struct MapTexel {
  bool is_inside;
  ivec2 place;
  vec3 position;
  vec3 normal;
  // The texel's ray: through here at a depth of 1, and from the eye if `is_perspective` is 1.
  vec2 centre;
  float is_perspective;
  float width;
};

MapTexel map_texel(mat4 world_to_view, vec4 frustum, float side, vec3 position, vec3 normal)
{
  MapTexel texel;
  texel.position = (world_to_view * vec4(position, 1.0)).xyz;
  texel.normal = (world_to_view * vec4(normal, 0.0)).xyz;
  texel.is_perspective = frustum.y;
  float reach = frustum.x * mix(1.0, -texel.position.z, frustum.y);
  texel.width = 2.0 * reach / side;
  texel.is_inside = max(abs(texel.position.x), abs(texel.position.y)) < reach;
  // Lifted, or the foot of a thin wall would share its texel with the light beyond the wall.
  vec3 lifted = texel.position + texel.normal * texel.width;
  vec2 across = lifted.xy / max(frustum.x * mix(1.0, -lifted.z, frustum.y), 1e-20);
  vec2 cell = clamp(floor((0.5 + 0.5 * across) * side), 0.0, side - 1.0);
  texel.place = ivec2(cell + frustum.zw);
  texel.centre = (2.0 * (cell + 0.5) / side - 1.0) * frustum.x;
  return texel;
}

// Whether what the texel holds rises above the point's plane. A surface never does above itself,
// at any slant, so this needs next to no bias.
bool rises_above(MapTexel texel, float depth)
{
  vec3 offset = vec3(texel.centre * mix(1.0, depth, texel.is_perspective), -depth) - texel.position;
  return dot(offset, texel.normal) > 0.15 * texel.width + 0.004 * length(offset);
}

// 1 if light from `L` arrives, by the first of some tiles that holds the point.
float visibility(Surface s, vec3 L, int first, int count)
{
  vec3 normal = dot(s.true_normal, L) < 0.0 ? -s.true_normal : s.true_normal;
  for (int tile = first; tile < first + count; tile++) {
    MapTexel texel = map_texel(u_shadows.tiles[tile].world_to_view, u_shadows.tiles[tile].frustum, u_shadows.counts.z, s.position, normal);
    if (texel.is_inside) {
      float depth = texelFetch(u_shadow_depths, texel.place, 0).x;
      return depth < -texel.position.z && rises_above(texel, depth) ? 0.0 : 1.0;
    }
  }
  return 1.0;
}

float lamp_visibility(Surface s, int lamp)
{
  vec4 place = u_lighting.lamps[lamp].position;
  vec4 tiles = u_lighting.lamps[lamp].tiles;
  return visibility(s, place.xyz - s.position * place.w, int(tiles.x), int(tiles.y));
}

vec3 bounced_from(Surface s, int direction)
{
  vec3 normal = dot(s.true_normal, u_bounce.directions[direction].xyz) < 0.0 ? -s.true_normal : s.true_normal;
  int cascades = int(u_bounce.counts.y);
  for (int tile = direction * cascades; tile < (direction + 1) * cascades; tile++) {
    MapTexel texel = map_texel(u_bounce.tiles[tile].world_to_view, u_bounce.tiles[tile].frustum, u_bounce.counts.z, s.position, normal);
    if (texel.is_inside) {
      vec3 light = vec3(0.0);
      int rows = textureSize(u_bounce_layers, 0).y / BOUNCE_LAYERS;
      for (int i = 0; i < BOUNCE_LAYERS; i++) {
        vec4 layer = texelFetch(u_bounce_layers, texel.place + ivec2(0, i * rows), 0);
        light = layer.w > -texel.position.z && rises_above(texel, layer.w) ? layer.rgb : light;
      }
      return light;
    }
  }
  return vec3(0.0);
}

// For a surface's front, its back, and its mirror direction.
vec3 lobe_weights(Surface s, vec3 L)
{
  float NoL = dot(s.N, L);
  float alpha = max(s.material.roughness * s.material.roughness, 0.25);
  float glossy = D_GGX(max(dot(s.N, normalize(L + s.V)), 0.0), alpha) * V_SmithGGX(s.NoV, abs(NoL), alpha);
  return max(vec3(NoL, -NoL, NoL * glossy), vec3(0.0));
}

// The shadowed light over the unshadowed, both from the same few directions (Heitz et al. 2018,
// "Combining Analytic Direct Illumination and Stochastic Shadows"). So open places have no noise.
Occlusion occlusion_of(Surface s)
{
  mat3 arriving = mat3(0.0);
  mat3 possible = mat3(0.0);
  float open = 0.0;
  int cascades = int(u_shadows.counts.y);
  for (int i = 0; i < int(u_shadows.counts.x); i++) {
    vec3 L = u_shadows.directions[i].xyz;
    vec3 light = u_shadows.weights[i].rgb;
    vec3 weights = lobe_weights(s, L);
    mat3 parts = mat3(light * weights.x, light * weights.y, light * weights.z);
    float is_open = visibility(s, L, i * cascades, cascades);
    possible += parts;
    arriving += parts * is_open;
    open = max(open, is_open);
  }
  open = u_shadows.counts.x > 0.0 ? open : 1.0;
  mat3 bounced = mat3(0.0);
  vec3 total = vec3(1e-9);
  for (int i = 0; i < int(u_bounce.counts.x); i++) {
    vec3 weights = lobe_weights(s, u_bounce.directions[i].xyz);
    vec3 light = bounced_from(s, i);
    bounced += mat3(light * weights.x, light * weights.y, light * weights.z);
    total += weights;
  }
  Occlusion result;
  for (int i = 0; i < 3; i++) {
    result.visible[i] = (arriving[i] + 1e-12 * open) / (possible[i] + 1e-12);
    result.bounced[i] = bounced[i] / total[i];
  }
  return result;
}
