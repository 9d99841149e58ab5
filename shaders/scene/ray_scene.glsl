// The tree of drawing/scene/ray_scene.py: boxes as in bvh.glsl, and then an entry for each leaf.

#include "scene/bvh.glsl"
#include "scene/instances.glsl"

uniform sampler2D u_ray_items;

// Its instance, its material, its tree, and 4 times its material's group plus the rays that meet it:
// 1 for reflected ones, and 2 for refracted ones.
vec4 ray_entry(int leaf)
{
  return table_at(u_ray_items, 4 * int(table_at(u_ray_items, 0).x) + leaf);
}

// The item's leaf or -1, and the triangle's number.
ivec2 trace_scene(vec3 origin, vec3 direction, int kind)
{
  int leaves = int(table_at(u_ray_items, 0).x);
  vec3 reciprocal = safe_reciprocal(direction);
  ivec2 found = ivec2(-1, 0);
  float nearest = NO_HIT;
  int visited = 0;
  ivec2 walk = ivec2(leaves > 0 ? 1 : 0, 0);
  while (walk.x > 0 && visited < 2 * MOST_NODES) {
    int leaf = -1;
    while (leaf < 0 && walk.x > 0 && visited < 2 * MOST_NODES) {
      int node = walk.x ^ walk.y;
      vec4 low = table_at(u_ray_items, 2 * node);
      bool entered = enters_box(low.xyz, table_at(u_ray_items, 2 * node + 1).xyz, origin, reciprocal, nearest);
      leaf = entered ? node - leaves : -1;
      walk = entered && leaf < 0 ? walk_down(walk, low.w, direction) : walk_on(walk);
      visited++;
    }
    vec4 entry = ray_entry(max(leaf, 0));
    InstanceTransform transform = transform_of(int(entry.x));
    if (leaf >= 0 && transform.volume != 0.0 && (int(entry.w) & kind) != 0) {
      mat3 to_mesh = transpose(transform.cofactors) * (1.0 / transform.volume);
      MeshHit hit = trace_mesh(int(entry.z), to_mesh * (origin - transform.origin), to_mesh * direction, nearest, false);
      found = hit.travel < nearest ? ivec2(leaf, hit.number) : found;
      nearest = hit.travel;
      visited += hit.nodes_visited;
    }
  }
  return found;
}
