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
  vec4 origin = texelFetch(u_ray_origin, pixel, 0);
  ivec2 hit = trace_scene(origin.xyz, texelFetch(u_ray_direction, pixel, 0).xyz, fract(origin.w) > 0.0 ? 2 : 1);
  vec4 entry = ray_entry(max(hit.x, 0));
  o_group = encoded_group(hit.x < 0 ? -1 : int(entry.w) / 4);
  o_hit = vec4(entry.xyz, float(hit.y));
}
