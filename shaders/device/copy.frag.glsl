uniform sampler2D u_picture;
uniform float u_weight;
out vec4 o_color;

void main()
{
  o_color = texelFetch(u_picture, ivec2(gl_FragCoord.xy), 0) * u_weight;
}
