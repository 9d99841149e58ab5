// Rays against one mesh, through the tree of drawing/meshes/bvh.py, in the mesh's own space.
// A tree is a stretch of `u_triangles`: two texels for each node's box, and then the triangles.
// Node 0 holds the number of leaves instead.

#include "scene/triangles.glsl"

// Ordinary rays take a tenth of this. It ends those that are no number, or graze everything.
#define MOST_NODES 1024
#define NO_HIT 1e30

struct MeshHit {
  float travel;
  // Of corners 1 and 2.
  vec2 weights;
  // The triangle's place in the order of the leaves.
  int number;
  int nodes_visited;
};

vec3 safe_reciprocal(vec3 direction)
{
  return 1.0 / mix(direction, vec3(1e-20), step(abs(direction), vec3(1e-20)));
}

bool enters_box(vec3 low, vec3 high, vec3 origin, vec3 reciprocal, float limit)
{
  vec3 first = min((low - origin) * reciprocal, (high - origin) * reciprocal);
  vec3 last = max((low - origin) * reciprocal, (high - origin) * reciprocal);
  return max(max(first.x, first.y), max(first.z, 0.0)) <=
         min(min(last.x, last.y), min(last.z, limit));
}

// The children of node n are 2n and 2n + 1, so a walk needs no stack. Its x counts as if the lower
// child always came first, and its y has a bit for each level at which the higher one is nearer.
// The node is x ^ y.
ivec2 walk_down(ivec2 walk, float axis, vec3 direction)
{
  float along = axis == 0.0 ? direction.x : axis == 1.0 ? direction.y : direction.z;
  return 2 * walk + ivec2(0, along < 0.0 ? 1 : 0);
}

// To the next sibling of the nearest ancestor that has one. Past the last, x is 0.
ivec2 walk_on(ivec2 walk)
{
  int next = walk.x + 1;
  int levels = (floatBitsToInt(float(next & -next)) >> 23) - 127;
  return ivec2(next >> levels == 1 ? 0 : next >> levels, walk.y >> levels);
}

int leaf_count(int tree)
{
  return int(table_at(u_triangles, tree).x);
}

int triangle_of(int tree, int leaves, int number)
{
  return tree + 4 * leaves + TRIANGLE_TEXELS * number;
}

// Moeller and Trumbore 1997: the distance to a triangle's plane, and the weights of corners 1 and 2
// there. w is negative for a ray that meets its back, and 0 for one that runs along it.
vec4 intersect_plane(int triangle, vec3 origin, vec3 direction)
{
  vec3 corner = corner_position(triangle, 0).xyz;
  vec3 edge1 = corner_position(triangle, 1).xyz - corner;
  vec3 edge2 = corner_position(triangle, 2).xyz - corner;
  vec3 p = cross(direction, edge2);
  vec3 q = cross(origin - corner, edge1);
  float volume = dot(edge1, p);
  bool is_parallel = abs(volume) <= 1e-30;
  vec3 hit = vec3(dot(edge2, q), dot(origin - corner, p), dot(direction, q)) / (is_parallel ? 1.0 : volume);
  return vec4(hit, is_parallel ? 0.0 : volume);
}

vec3 intersect_triangle(int triangle, vec3 origin, vec3 direction, bool exits_only)
{
  vec4 hit = intersect_plane(triangle, origin, direction);
  bool counts = hit.w < 0.0 || (hit.w > 0.0 && !exits_only);
  // The slack closes the cracks between neighbours.
  bool inside = min(hit.y, hit.z) >= -1e-4 && hit.y + hit.z <= 1.0001;
  return counts && inside && hit.x > 0.0 ? hit.xyz : vec3(NO_HIT);
}

// The nearest hit before `limit`, which is the travel if there is none. With `exits_only`, a ray
// that starts on the surface never hits where it stands.
MeshHit trace_mesh(int tree, vec3 origin, vec3 direction, float limit, bool exits_only)
{
  int leaves = leaf_count(tree);
  vec3 reciprocal = safe_reciprocal(direction);
  MeshHit nearest;
  nearest.travel = limit;
  nearest.weights = vec2(0.0);
  nearest.number = 0;
  nearest.nodes_visited = 0;
  ivec2 walk = ivec2(leaves > 0 ? 1 : 0, 0);
  while (walk.x > 0 && nearest.nodes_visited < MOST_NODES) {
    // Leaves are costly, so neighbouring rays wait for each other to reach one.
    int leaf = -1;
    while (leaf < 0 && walk.x > 0 && nearest.nodes_visited < MOST_NODES) {
      int node = walk.x ^ walk.y;
      vec4 low = table_at(u_triangles, tree + 2 * node);
      vec3 high = table_at(u_triangles, tree + 2 * node + 1).xyz;
      bool entered = enters_box(low.xyz, high, origin, reciprocal, nearest.travel);
      leaf = entered ? node - leaves : -1;
      walk = entered && leaf < 0 ? walk_down(walk, low.w, direction) : walk_on(walk);
      nearest.nodes_visited++;
    }
    for (int i = 0; leaf >= 0 && i < LEAF_SIZE; i++) {
      int number = leaf * LEAF_SIZE + i;
      vec3 hit = intersect_triangle(triangle_of(tree, leaves, number), origin, direction, exits_only);
      if (hit.x < nearest.travel) {
        nearest.travel = hit.x;
        nearest.weights = hit.yz;
        nearest.number = number;
      }
    }
  }
  return nearest;
}

vec4 interpolated(vec4 first, vec4 second, vec4 third, vec2 weights)
{
  return first + (second - first) * weights.x + (third - first) * weights.y;
}

vec4 normal_at(int triangle, vec2 weights)
{
  return interpolated(corner_normal(triangle, 0), corner_normal(triangle, 1), corner_normal(triangle, 2), weights);
}

// The outward normal where the ray leaves the mesh, and the distance to there.
vec4 trace_to_exit(int tree, vec3 origin, vec3 direction)
{
  MeshHit hit = trace_mesh(tree, origin, direction, NO_HIT, true);
  vec3 normal = normal_at(triangle_of(tree, leaf_count(tree), hit.number), hit.weights).xyz;
  return vec4(hit.travel < NO_HIT ? normal : direction, hit.travel);
}
