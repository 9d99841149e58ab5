uniform sampler2D u_picture;
// The texel of the target that gets the picture's first.
uniform ivec2 u_corner;
out vec4 o_color;

void main()
{
  o_color = texelFetch(u_picture, ivec2(gl_FragCoord.xy) - u_corner, 0);
}
