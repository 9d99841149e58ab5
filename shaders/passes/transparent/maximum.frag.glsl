// The largest value of each block, so that little has to be read back.

uniform sampler2D u_values;
uniform int u_block;
out vec4 o_maximum;

void main()
{
  ivec2 corner = ivec2(gl_FragCoord.xy) * u_block;
  ivec2 last = textureSize(u_values, 0) - 1;
  float most = 0.0;
  for (int i = 0; i < u_block * u_block; i++) {
    ivec2 pixel = min(corner + ivec2(i % u_block, i / u_block), last);
    most = max(most, texelFetch(u_values, pixel, 0).r);
  }
  o_maximum = vec4(most);
}
