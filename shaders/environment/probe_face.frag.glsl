// Copies a frame into its cell of an atlas, which has the top row first and is in Rec.709.

#include "lib/limits.glsl"

uniform sampler2D u_picture;
uniform mat4 u_to_rec709;
out vec4 o_color;

void main()
{
  ivec2 size = textureSize(u_picture, 0);
  ivec2 pixel = ivec2(int(gl_FragCoord.x) % size.x, size.y - 1 - int(gl_FragCoord.y));
  vec4 light = u_to_rec709 * vec4(texelFetch(u_picture, pixel, 0).rgb, 1.0);
  o_color = clamp(light, 0.0, LARGEST_HALF);
}
