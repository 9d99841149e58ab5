// Rays against one mesh, through the tree of drawing/scene/bvh.py, in the mesh's own space.
// A tree is a stretch of `u_triangles`: two texels for each node's box, and then the triangles.
// Node 0 holds the number of leaves instead.

#include "scene/triangles.glsl"

#define LEAF_SIZE 4
// Ordinary rays take a tenth of this. It ends those that are no number, or graze everything.
#define MOST_NODES 1024
#define NO_HIT 1e30

bool enters_box(int box, vec3 origin, vec3 reciprocal, float limit)
{
  vec3 low = (table_at(u_triangles, box).xyz - origin) * reciprocal;
  vec3 high = (table_at(u_triangles, box + 1).xyz - origin) * reciprocal;
  vec3 first = min(low, high);
  vec3 last = max(low, high);
  return max(max(first.x, first.y), max(first.z, 0.0)) <=
         min(min(last.x, last.y), min(last.z, limit));
}

// Moeller and Trumbore 1997: the distance, and the weights of corners 1 and 2. Only triangles that
// the ray leaves through count, so a ray that starts on the surface never hits where it stands.
vec3 exit_through(int triangle, vec3 origin, vec3 direction)
{
  vec3 corner = corner_position(triangle, 0).xyz;
  vec3 edge1 = corner_position(triangle, 1).xyz - corner;
  vec3 edge2 = corner_position(triangle, 2).xyz - corner;
  vec3 p = cross(direction, edge2);
  vec3 q = cross(origin - corner, edge1);
  float volume = dot(edge1, p);
  vec3 hit = vec3(dot(edge2, q), dot(origin - corner, p), dot(direction, q)) / min(volume, -1e-30);
  // The slack closes the cracks between neighbours.
  bool inside = min(hit.y, hit.z) >= -1e-4 && hit.y + hit.z <= 1.0001;
  return volume < 0.0 && inside && hit.x > 0.0 ? hit : vec3(NO_HIT);
}

// The outward normal where the ray leaves the mesh, and the distance to there.
vec4 trace_to_exit(int tree, vec3 origin, vec3 direction)
{
  int leaves = int(table_at(u_triangles, tree).x);
  vec3 reciprocal = 1.0 / mix(direction, vec3(1e-20), step(abs(direction), vec3(1e-20)));
  vec3 nearest = vec3(NO_HIT);
  int found = 0;
  // The children of node n are 2n and 2n + 1, so the walk needs no stack.
  int node = leaves > 0 ? 1 : 0;
  for (int visited = 0; node > 0 && visited < MOST_NODES; visited++) {
    bool entered = enters_box(tree + 2 * node, origin, reciprocal, nearest.x);
    if (entered && node < leaves) {
      node *= 2;
      continue;
    }
    for (int i = 0; entered && i < LEAF_SIZE; i++) {
      int triangle = tree + 4 * leaves + TRIANGLE_TEXELS * ((node - leaves) * LEAF_SIZE + i);
      vec3 hit = exit_through(triangle, origin, direction);
      if (hit.x < nearest.x) {
        nearest = hit;
        found = triangle;
      }
    }
    // On to the next sibling of the nearest ancestor that has one. Past the last comes the root.
    node += 1;
    node /= node & -node;
    node = node == 1 ? 0 : node;
  }
  vec3 normal = corner_normal(found, 0).xyz * (1.0 - nearest.y - nearest.z) +
                corner_normal(found, 1).xyz * nearest.y + corner_normal(found, 2).xyz * nearest.z;
  return vec4(nearest.x < NO_HIT ? normal : direction, nearest.x);
}
