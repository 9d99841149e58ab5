// Marks where an outlined surface passes before another of its group, or creases.

#include "passes/outlines/marks.glsl"

uniform ViewRecord u_view;

out vec4 o_mask;

// The cosine of 50 degrees.
#define SHARPEST_SMOOTH_BEND 0.64

vec3 normal_at(ivec2 pixel)
{
  vec2 projected = texelFetch(u_mask, pixel, 0).zw;
  float square = dot(projected, projected);
  return vec3(2.0 * projected, 1.0 - square) / (1.0 + square);
}

void main()
{
  ivec2 here = ivec2(gl_FragCoord.xy);
  vec4 own = mark_at(here);
  vec3 normal = normal_at(here);
  float width = u_view.pixel.x + u_view.pixel.y * own.y;
  vec4 ray = u_view.clip_to_sky * vec4(2.0 * gl_FragCoord.xy * u_view.size.zw - 1.0, 1.0, 0.0);
  vec3 deeper = vec3((u_view.world_to_view * ray).xy * u_view.eye.w, -1.0);
  o_mask = vec4(0.0);
  for (int i = 0; i < 4; i++) {
    ivec2 across = (i < 2 ? ivec2(1, 0) : ivec2(0, 1)) * (i % 2 == 0 ? 1 : -1);
    ivec2 beside = clamp(here + across, ivec2(0), textureSize(u_mask, 0) - 1);
    vec4 other = mark_at(beside);
    vec3 chord = vec3(vec2(across), 0.0) + deeper * (other.y - own.y) / width;
    // Along any arc, the chord is at right angles to the mean of the normals at its ends.
    bool is_step = 0.5 * abs(dot(chord, normal + normal_at(beside))) > 1.5 + 0.35 * length(chord);
    bool is_crease = dot(normal, normal_at(beside)) < SHARPEST_SMOOTH_BEND;
    // One side takes the mark: the nearer, or where they are level always the same.
    bool is_its_side = abs(chord.z) > 2.0 ? own.y < other.y : i % 2 == 0;
    if (own.x > 0.0 && other.x == own.x && (is_step || is_crease) && is_its_side) {
      o_mask = vec4(own.w, own.y, 0.0, 0.0);
    }
  }
}
