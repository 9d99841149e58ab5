// Puts one layer's colours and depths into its rows of the texture that holds all the layers.

uniform sampler2D u_colors;
uniform sampler2D u_depths;
out vec4 o_layer;

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy) % textureSize(u_colors, 0);
  o_layer = vec4(texelFetch(u_colors, texel, 0).rgb, texelFetch(u_depths, texel, 0).x);
}
