// Adds a tile's light to the picture: that of the rays' last surfaces, and the sky's where they
// have then met nothing. Blended as premultiplied alpha.

#include "passes/rays/groups.glsl"

uniform sampler2D u_groups;
uniform sampler2D u_ray_light;
uniform sampler2D u_ray_sky_light;
uniform ivec2 u_corner;
out vec4 o_radiance;
out vec4 o_unmapped;

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy) - u_corner;
  float is_free = decoded_group(texelFetch(u_groups, pixel, 0)) < 0 ? 1.0 : 0.0;
  vec4 own = texelFetch(u_ray_light, pixel, 0);
  vec4 sky = texelFetch(u_ray_sky_light, pixel, 0);
  o_radiance = vec4(own.rgb * (1.0 - sky.w) + sky.rgb * is_free, own.a);
  o_unmapped = vec4(own.rgb * sky.w, own.a);
}
