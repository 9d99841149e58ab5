// Adds a tile's light to the picture: that of the rays' last surfaces, and the sky's where they
// have then met nothing. Glass takes from the alpha what it lets through of a cut-out background.

#include "environment/background.glsl"
#include "passes/rays/groups.glsl"
#include "passes/rays/see_through.glsl"

uniform sampler2D u_groups;
uniform sampler2D u_ray_origin;
uniform sampler2D u_ray_throughput;
uniform sampler2D u_ray_light;
uniform sampler2D u_ray_sky_light;
uniform ivec2 u_corner;
in vec2 v_clip;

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
  if (IS_CUT_OUT) {
    float escaped = is_see_through(texelFetch(u_ray_origin, pixel, 0).w) ? is_free : 0.0;
    escaped *= dot(texelFetch(u_ray_throughput, pixel, 0).rgb, vec3(1.0 / 3.0));
    float uncovered = escaped - min(own.a, 0.0);
    Light behind = stored(background_at(v_clip));
    o_radiance += vec4(behind.radiance * uncovered, -escaped);
    o_unmapped += vec4(behind.unmapped * uncovered, -escaped);
  }
}
