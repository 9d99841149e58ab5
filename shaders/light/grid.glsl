// Looking into the irradiance grid. Each node is an ambient cube (Mitchell et al. 2006, "Shading in
// Valve's Source Engine"), and a point takes only the nodes that no wall parts it from.

#include "light/grid_layout.glsl"

// Columns from GRID_AMBIENT: bounced light, and the share of the sky that shows.
// From GRID_SURFACES: the mean radiance of the surfaces in sight.
// From GRID_CLEARANCE, for each octant: one over the cells to the nearest surface along each axis.
uniform sampler2D u_grid_nodes;

vec4 in_cascade(int cascade, vec3 place, vec3 normal, vec3 direction, int column)
{
  vec3 last = u_grid.cascades[cascade].nodes.xyz - 1.0;
  vec3 within = clamp(place, vec3(0.0), last);
  vec3 low = min(floor(within), last - 1.0);
  ivec3 sides = column + ivec3(0, 2, 4) + ivec3(lessThan(direction, vec3(0.0)));
  vec3 shares = direction * direction;
  vec4 total = vec4(0.0);
  float weights = 0.0;
  for (int corner = 0; corner < 8; corner++) {
    vec3 node = low + vec3(ivec3(corner, corner >> 1, corner >> 2) & 1);
    ivec2 texel = grid_texel(cascade, ivec3(node), 0);
    vec3 away = abs(within - node);
    vec3 blocked = away * texelFetch(u_grid_nodes, texel + ivec2((GRID_CLEARANCE + corner) * GRID_WIDTH, 0), 0).xyz;
    // The largest part passes 1 behind a wall that lies along the axes, and the sum behind any wall.
    float weight = (1.001 - away.x) * (1.001 - away.y) * (1.001 - away.z);
    weight *= 1.0001 - smoothstep(0.9, 1.05, max(blocked.x, max(blocked.y, blocked.z)));
    weight *= 1.02 - smoothstep(0.9, 1.3, blocked.x + blocked.y + blocked.z);
    weight *= 0.001 + smoothstep(-0.35, -0.1, dot(node - place, normal));
    total += weight * shares.x * texelFetch(u_grid_nodes, texel + ivec2(sides.x * GRID_WIDTH, 0), 0);
    total += weight * shares.y * texelFetch(u_grid_nodes, texel + ivec2(sides.y * GRID_WIDTH, 0), 0);
    total += weight * shares.z * texelFetch(u_grid_nodes, texel + ivec2(sides.z * GRID_WIDTH, 0), 0);
    weights += weight;
  }
  return total / weights;
}

// A point in cells, moved by `lift`.
vec3 place_in(int cascade, vec3 position, vec3 lift)
{
  vec4 origin = u_grid.cascades[cascade].origin;
  return (position - origin.xyz) / max(origin.w, 1e-20) + lift;
}

// 1 inside a cascade, and fading over its outermost cell, or beyond it where the scene ends.
float cascade_weight(int cascade, vec3 place)
{
  vec3 margins = min(place + u_grid.cascades[cascade].low_ends.xyz,
                     u_grid.cascades[cascade].nodes.xyz - 1.0 - place + u_grid.cascades[cascade].high_ends.xyz);
  return clamp(min(margins.x, min(margins.y, margins.z)), 0.0, 1.0);
}

// What arrives from round `direction` at a point, out of one of the grid's groups of columns.
// The point is seen from `V`, which is the one way out of a corner that is sure to be free.
vec4 grid_at(vec3 position, vec3 normal, vec3 V, vec3 direction, int column)
{
  vec3 lift = 0.2 * (normal + V);
  int first = 0;
  for (int i = 0; i < GRID_CASCADES - 1; i++) {
    first += first == i && cascade_weight(i, place_in(i, position, lift)) == 0.0 ? 1 : 0;
  }
  vec4 total = vec4(0.0);
  float left = 1.0;
  for (int cascade = first; cascade < GRID_CASCADES && left > 0.0; cascade++) {
    vec3 place = place_in(cascade, position, lift);
    float share = left * cascade_weight(cascade, place);
    total += share * in_cascade(cascade, place, normal, direction, column);
    left -= share;
  }
  return total + vec4(0.0, 0.0, 0.0, left);
}

// On a slope, or round a bumped `direction`, each side of the cube sees some of the surface
// itself, which this takes out again.
vec4 without_own_plane(vec4 ambient, vec3 direction, vec3 normal)
{
  float open_at_most = max(dot(direction * direction, 0.5 + 0.5 * sign(direction) * normal), 0.25);
  float open = min(ambient.a / open_at_most, 1.0);
  return vec4(ambient.rgb * (1.0 - open + 1e-4) / (1.0 - min(ambient.a, 1.0) + 1e-4), open);
}
