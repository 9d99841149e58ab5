// A probe does not see its own object, so the inside of a ring would mirror what the ring hides.

#include "environment/probes.glsl"
#include "state/view.glsl"

#define HOLLOW_STEPS 4

// One texel, unless the view moves and has live probes.
uniform sampler2D u_prepass_depth;

// The share of a ray that the picture's surfaces stop where it reaches its object's other side.
float stopped_across_hollow(vec3 position, vec3 direction)
{
  float stopped = 0.0;
#ifdef PROBES
  ivec2 size = textureSize(u_prepass_depth, 0);
  bool has_own_probe = size.x > 1 && u_reflection.probes[0].shapes.y == SHAPE_NONE;
  float chord = has_own_probe ? 2.0 * dot(u_reflection.probes[0].position.xyz - position, direction) : 0.0;
  for (int i = 0; i < HOLLOW_STEPS && chord > 0.0; i++) {
    vec3 across = position + direction * chord * (1.0 + 0.12 * float(i));
    vec4 clip = u_view.world_to_clip * vec4(across, 1.0);
    ivec2 pixel = clamp(ivec2((0.5 + 0.5 * clip.xy / clip.w) * vec2(size)), ivec2(0), size - 1);
    float behind = (view_depth(across) - texelFetch(u_prepass_depth, pixel, 0).x) / chord;
    stopped = max(stopped, smoothstep(0.0, 0.05, behind) - smoothstep(0.2, 0.35, behind));
  }
#endif
  return stopped;
}
