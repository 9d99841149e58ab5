// Takes one more sample into a running mean.

uniform sampler2D u_mean;
uniform sampler2D u_picture;
// One over the number of samples.
uniform float u_share;
uniform int u_is_half;
out vec4 o_mean;

// Some cards round down as they store a half float, which would darken the mean with each sample.
vec4 nearest_half(vec4 value)
{
  return intBitsToFloat((floatBitsToInt(value) + 4096) & ivec4(~8191));
}

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 mean = mix(texelFetch(u_mean, pixel, 0), texelFetch(u_picture, pixel, 0), u_share);
  o_mean = u_is_half == 1 ? nearest_half(mean) : mean;
}
