// Cellular noise (Worley 1996), with the smooth and the edge distance of Quilez 2012. A point has
// `dimensions` coordinates, and zeros after them.

#include "nodes/hash.glsl"
#include "nodes/vector.glsl"

#define VORONOI_F1 0
#define VORONOI_F2 1
#define VORONOI_SMOOTH_F1 2
#define VORONOI_DISTANCE_TO_EDGE 3
#define VORONOI_N_SPHERE_RADIUS 4
#define METRIC_EUCLIDEAN 0
#define METRIC_MANHATTAN 1
#define METRIC_CHEBYCHEV 2

struct Cells {
  int dimensions;
  int metric;
  bool uses_pcg;
  float exponent;
  float randomness;
  float smoothness;
};

float cell_distance(Cells cells, vec4 offset)
{
  vec4 d = abs(offset);
  if (cells.metric == METRIC_EUCLIDEAN || cells.dimensions == 1) {
    return length(d);
  }
  if (cells.metric == METRIC_MANHATTAN) {
    return dot(d, vec4(1.0));
  }
  if (cells.metric == METRIC_CHEBYCHEV) {
    return max(largest(d.xyz), d.w);
  }
  float sum = dot(pow(max(d, vec4(1e-30)), vec4(cells.exponent)), sign(d));
  return pow(sum, 1.0 / cells.exponent);
}

vec4 used_axes(Cells cells) { return vec4(lessThan(ivec4(0, 1, 2, 3), ivec4(cells.dimensions))); }

int neighbour_count(Cells cells, int side)
{
  ivec4 sides = 1 + (side - 1) * ivec4(used_axes(cells));
  return sides.x * sides.y * sides.z * sides.w;
}

// The `index`-th cell in a block of `side` cells each way around `centre`.
vec4 neighbour(Cells cells, vec4 centre, int index, int side)
{
  ivec4 digits = (ivec4(index) / ivec4(1, side, side * side, side * side * side)) % side;
  // By way of integers, since a hash tells -0 from 0.
  return vec4(ivec4(centre) + (digits - side / 2) * ivec4(used_axes(cells)));
}

vec3 cell_color(Cells cells, vec4 cell)
{
  if (cells.uses_pcg && cells.dimensions > 1) {
    return pcg(ivec4(cell), max(cells.dimensions, 3)).xyz;
  }
  return random_color_of(cell, cells.dimensions);
}

vec4 cell_site(Cells cells, vec4 cell)
{
  vec4 jitter = vec4(random_color_of(cell, cells.dimensions), 0.0);
  if (cells.uses_pcg && cells.dimensions > 1) {
    jitter = pcg(ivec4(cell), cells.dimensions);
  }
  else if (cells.dimensions == 4) {
    jitter.yzw = vec3(random_of(cell.wxyz, 4), random_of(cell.zwxy, 4), random_of(cell.yzwx, 4));
  }
  return cell + jitter * cells.randomness * used_axes(cells);
}

// The cells whose sites are the nearest and the second nearest to `point`, in the first two columns.
mat4 nearest_cells(Cells cells, vec4 point, vec4 centre)
{
  mat4 found = mat4(0.0);
  vec2 distances = vec2(1e30);
  for (int i = 0; i < neighbour_count(cells, 3); i++) {
    vec4 cell = neighbour(cells, centre, i, 3);
    float away = cell_distance(cells, cell_site(cells, cell) - point);
    if (away < distances.y) {
      bool is_first = away < distances.x;
      found[1] = is_first ? found[0] : cell;
      found[0] = is_first ? cell : found[0];
      distances = vec2(min(away, distances.x), max(away, distances.x));
    }
  }
  return found;
}

mat4 smooth_cells(Cells cells, vec4 point)
{
  mat4 blended = mat4(0.0);
  for (int i = 0; i < neighbour_count(cells, 5); i++) {
    vec4 cell = neighbour(cells, floor(point), i, 5);
    vec4 site = cell_site(cells, cell);
    float away = cell_distance(cells, site - point);
    float lead = (blended[0].w - away) / max(cells.smoothness, 1e-9);
    float share = i == 0 ? 1.0 : smoothstep(-1.0, 1.0, lead);
    float dip = cells.smoothness * share * (1.0 - share);
    float lesser_dip = dip / (1.0 + 3.0 * cells.smoothness);
    vec4 own = vec4(cell_color(cells, cell), away);
    blended[0] = mix(blended[0], own, share) - vec4(vec3(lesser_dip), dip);
    blended[1] = mix(blended[1], site, share) - lesser_dip * used_axes(cells);
  }
  return blended;
}

float distance_to_edge(Cells cells, vec4 point, vec4 own_site)
{
  float least = 1e30;
  for (int i = 0; i < neighbour_count(cells, 3); i++) {
    vec4 site = cell_site(cells, neighbour(cells, floor(point), i, 3));
    if (length(site - own_site) > 0.01) {
      least = min(least, dot(0.5 * (site + own_site) - point, normalize(site - own_site)));
    }
  }
  return least;
}

// One octave: the colour and the distance in column 0, and the site in column 1.
mat4 voronoi_octave(Cells cells, vec4 point, int feature)
{
  if (feature == VORONOI_SMOOTH_F1) {
    return smooth_cells(cells, point);
  }
  vec4 cell = nearest_cells(cells, point, floor(point))[feature == VORONOI_F2 ? 1 : 0];
  mat4 found = mat4(0.0);
  found[1] = cell_site(cells, cell);
  found[0] = vec4(cell_color(cells, cell), cell_distance(cells, found[1] - point));
  if (feature == VORONOI_DISTANCE_TO_EDGE) {
    found[0].w = distance_to_edge(cells, point, found[1]);
  }
  if (feature == VORONOI_N_SPHERE_RADIUS) {
    found[0].w = 0.5 * length(cell_site(cells, nearest_cells(cells, found[1], cell)[1]) - found[1]);
  }
  return found;
}

// `octaves`: detail, roughness and lacunarity. `shape`: smoothness, exponent and randomness.
mat4 voronoi(vec4 point, vec3 octaves, vec3 shape, int dimensions, int feature, int metric,
             int normalizes, int uses_pcg)
{
  Cells cells;
  cells.dimensions = dimensions;
  cells.metric = feature < VORONOI_DISTANCE_TO_EDGE ? metric : METRIC_EUCLIDEAN;
  cells.uses_pcg = uses_pcg == 1;
  cells.smoothness = 0.5 * clamp_unit(shape.x);
  cells.exponent = shape.y;
  cells.randomness = clamp_unit(shape.z);
  bool is_edge = feature == VORONOI_DISTANCE_TO_EDGE;
  bool is_radius = feature == VORONOI_N_SPHERE_RADIUS;
  float detail = is_radius ? 0.0 : clamp(octaves.x, 0.0, 15.0);
  float reach = 0.5 + 0.5 * cells.randomness;
  mat4 total = mat4(0.0);
  total[0].w = is_edge ? 8.0 : 0.0;
  float most = is_edge ? reach : 0.0;
  float amplitude = 1.0;
  float frequency = 1.0;
  for (int i = 0; i <= int(ceil(detail)); i++) {
    mat4 octave = voronoi_octave(cells, point * frequency, feature);
    float weight = amplitude * min(detail + 1.0 - float(i), 1.0);
    if (is_edge) {
      total[0].w = mix(total[0].w, min(total[0].w, octave[0].w / frequency), weight);
      most = mix(most, reach / frequency, weight);
    }
    else {
      total[0] += weight * octave[0];
      total[1] = mix(total[1], octave[1] / frequency, weight);
      most += weight;
    }
    amplitude *= clamp_unit(octaves.y);
    frequency *= octaves.z;
  }
  if (normalizes == 1 && !is_radius) {
    float farthest = cell_distance(cells, reach * used_axes(cells));
    total[0] /= most * vec4(vec3(1.0), is_edge ? 1.0 : farthest * (feature == VORONOI_F2 ? 2.0 : 1.0));
  }
  return total;
}
