// One direction of a Gaussian blur, in linear light.

uniform sampler2D u_picture;
uniform ivec2 u_direction;
uniform float u_sigma;
out vec4 o_color;

void main()
{
  ivec2 last = textureSize(u_picture, 0) - 1;
  int reach = int(ceil(3.0 * u_sigma));
  vec4 total = vec4(0.0);
  float weights = 0.0;
  for (int i = -reach; i <= reach; i++) {
    float weight = exp(-0.5 * float(i * i) / (u_sigma * u_sigma));
    ivec2 pixel = clamp(ivec2(gl_FragCoord.xy) + i * u_direction, ivec2(0), last);
    total += weight * texelFetch(u_picture, pixel, 0);
    weights += weight;
  }
  o_color = total / weights;
}
