// What each ray meets.

#include "passes/rays/groups.glsl"
#include "scene/ray_scene.glsl"

uniform sampler2D u_ray_origin;
uniform sampler2D u_ray_direction;
out vec4 o_group;
out vec4 o_hit;

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  ivec2 hit = trace_scene(texelFetch(u_ray_origin, pixel, 0).xyz, texelFetch(u_ray_direction, pixel, 0).xyz);
  vec4 entry = ray_entry(max(hit.x, 0));
  o_group = encoded_group(hit.x < 0 ? -1 : int(entry.w));
  o_hit = vec4(entry.xyz, float(hit.y));
}
