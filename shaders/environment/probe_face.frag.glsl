// Copies a frame into its cell of an atlas, which has the top row first and is in Rec.709.
// Its alpha is one over the distance to the surface.

#include "lib/limits.glsl"

uniform sampler2D u_picture;
uniform sampler2D u_depths;
uniform mat4 u_to_rec709;
out vec4 o_color;

void main()
{
  ivec2 size = textureSize(u_picture, 0);
  ivec2 pixel = ivec2(int(gl_FragCoord.x) % size.x, size.y - 1 - int(gl_FragCoord.y));
  vec4 light = u_to_rec709 * vec4(texelFetch(u_picture, pixel, 0).rgb, 1.0);
  vec2 slope = (2.0 * vec2(pixel) + 1.0 - vec2(size)) / vec2(size - 2);
  light.a = 1.0 / (texelFetch(u_depths, pixel, 0).x * length(vec3(slope, 1.0)));
  o_color = clamp(light, 0.0, LARGEST_HALF);
}
