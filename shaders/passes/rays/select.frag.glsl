// Writes depth for the rays that have met one group of materials, or for all that go on.

#include "passes/rays/groups.glsl"

uniform sampler2D u_groups;
uniform sampler2D u_ray_throughput;
uniform int u_wanted;
out vec4 o_nothing;

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  bool is_alive = texelFetch(u_ray_throughput, pixel, 0).a > 0.0;
  if (u_wanted == EVERY_LIVE_RAY ? !is_alive : decoded_group(texelFetch(u_groups, pixel, 0)) != u_wanted) {
    discard;
  }
  o_nothing = vec4(0.0);
}
