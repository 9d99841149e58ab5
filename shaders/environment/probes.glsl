// What surfaces reflect besides the sky: the probes that hold them, or a flat mirror's picture.

#include "environment/skies.glsl"

uniform ReflectionRecord u_reflection;

#define REFLECTS_SKY_ALONE (u_reflection.switches.y > 0.0)

// The two probes that count most at a point, and their shares. The rest is the sky's.
struct ProbeBlend {
  ivec2 probes;
  vec2 weights;
};

#ifdef PROBES
#define PARALLAX_STEPS 2

uniform sampler2D u_probe_atlas;

float probe_influence(int probe, vec3 position)
{
  vec4 shapes = u_reflection.probes[probe].shapes;
  vec3 local = abs((u_reflection.probes[probe].world_to_influence * vec4(position, 1.0)).xyz);
  float extent = shapes.x == SHAPE_BOX ? max(local.x, max(local.y, local.z)) : length(local);
  // A room's floor lies on the border of the room's box, and must count as inside.
  return shapes.x == SHAPE_NONE ? 1.0 : clamp((1.001 - extent) / max(shapes.z, 1e-4), 0.0, 1.0);
}

// In the frame NATIVE of cubemap/frames.py.
vec3 in_probe_frame(vec3 direction)
{
  return vec3(-direction.x, direction.z, -direction.y);
}

// How far a ray travels until it leaves a sphere of radius 1.
float out_of_sphere(vec3 from, vec3 along)
{
  float square = max(dot(along, along), 1e-30);
  float middle = -dot(from, along) / square;
  return middle + sqrt(max(middle * middle + (1.0 - dot(from, from)) / square, 0.0));
}

// From the probe to where the ray leaves its volume. Lagarde and Zanuttini 2012, "Local
// Image-based Lighting with Parallax-corrected Cubemaps". One without a volume goes by the distance
// that it has seen that way (Szirmay-Kalos et al. 2005, "Approximate Ray-Tracing on the GPU").
vec3 parallax_corrected(int probe, vec3 position, vec3 direction)
{
  float shape = u_reflection.probes[probe].shapes.y;
  vec3 offset = position - u_reflection.probes[probe].position.xyz;
  if (shape == SHAPE_NONE) {
    vec3 seen = direction;
    for (int i = 0; i < PARALLAX_STEPS; i++) {
      vec3 point = face_point(in_probe_frame(seen));
      vec3 start = offset * atlas_row(u_probe_atlas, u_reflection.probes[probe].tile.xyz, point, 0.0, 1.0).a;
      seen = start + direction * max(out_of_sphere(start, direction), 1e-4);
    }
    return seen;
  }
  vec3 from = (u_reflection.probes[probe].world_to_parallax * vec4(position, 1.0)).xyz;
  vec3 along = (u_reflection.probes[probe].world_to_parallax * vec4(direction, 0.0)).xyz;
  vec3 to_walls = (1.0 - from * sign(along)) / max(abs(along), vec3(1e-9));
  float travel = shape == SHAPE_BOX ? min(to_walls.x, min(to_walls.y, to_walls.z)) : out_of_sphere(from, along);
  return offset + direction * max(travel, 1e-4);
}

// Already multiplied by the probes' weights.
vec3 probes_along(ProbeBlend blend, vec3 position, vec3 direction, float roughness)
{
  vec3 light = vec3(0.0);
  if (blend.weights.x == 0.0) {
    return light;
  }
  for (int i = 0; i < (blend.weights.y > 0.0 ? 2 : 1); i++) {
    int probe = i == 0 ? blend.probes.x : blend.probes.y;
    vec4 tile = u_reflection.probes[probe].tile;
    vec3 in_cube = in_probe_frame(parallax_corrected(probe, position, direction));
    float lod = min(roughness * float(ROUGHEST_LEVEL), tile.w);
    light += atlas_at(u_probe_atlas, tile.xyz, in_cube, lod) * (i == 0 ? blend.weights.x : blend.weights.y);
  }
  return to_working(light);
}
#else
vec3 probes_along(ProbeBlend blend, vec3 position, vec3 direction, float roughness) { return vec3(0.0); }
#endif

// Smaller probes lie over larger ones. A third adds its share to the second's.
ProbeBlend probes_at(vec3 position)
{
  ProbeBlend blend;
  blend.probes = ivec2(0);
  blend.weights = vec2(0.0);
#ifdef PROBES
  int count = int(u_reflection.switches.x);
  // Mesa's software Vulkan crashes in a loop over a uniform array that runs zero times.
  for (int i = 0; i < max(count, 1); i++) {
    float share = (i < count ? probe_influence(i, position) : 0.0) * (1.0 - blend.weights.x - blend.weights.y);
    bool is_first = blend.weights.x == 0.0;
    blend.probes = is_first ? ivec2(i) : ivec2(blend.probes.x, share > blend.weights.y ? i : blend.probes.y);
    blend.weights += is_first ? vec2(share, 0.0) : vec2(0.0, share);
  }
#endif
  return blend;
}

float sky_share(ProbeBlend blend)
{
  return max(1.0 - blend.weights.x - blend.weights.y, 0.0);
}

#ifdef FLAT_MIRROR
uniform sampler2D u_mirror_picture;

// What a flat mirror's picture has along a ray, and how much that counts beside the sky.
vec4 in_flat_mirror(vec3 position, vec3 direction, float roughness)
{
  // The distance to what the ray meets is not known. It matters only where the normal is tilted.
  float depth = abs(view_depth(position));
  vec4 clip = u_reflection.world_to_mirror * vec4(position + direction * 0.2 * depth, 1.0);
  vec4 seen = textureLod(u_mirror_picture, 0.5 + 0.5 * clip.xy / clip.w, 0.0);
  bool is_on_plane = abs(dot(u_reflection.mirror, vec4(position, 1.0))) < 2e-3 * depth && clip.w > 0.0;
  float trust = (1.0 - smoothstep(0.2, 0.6, roughness)) * min(4.0 * seen.a, 1.0);
  return is_on_plane ? vec4(seen.rgb, 1.0) * trust : vec4(0.0);
}
#else
vec4 in_flat_mirror(vec3 position, vec3 direction, float roughness) { return vec4(0.0); }
#endif
