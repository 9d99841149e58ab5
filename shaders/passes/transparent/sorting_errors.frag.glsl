// Marks where sorting by object would be seen to differ from the exact order. Blended as
// premultiplied alpha.

uniform sampler2D u_exact_radiance;
uniform sampler2D u_exact_unmapped;
uniform sampler2D u_sorted_radiance;
uniform sampler2D u_sorted_unmapped;
// 1 if the frame keeps its unmapped light apart.
uniform int u_has_unmapped;
out vec4 o_radiance;
out vec4 o_unmapped;

#define VISIBLE_STEP (3.0 / 255.0)
#define MARK vec3(1.0, 0.0, 1.0)

vec3 roughly_encoded(sampler2D radiance, sampler2D unmapped)
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  return sqrt(clamp(texelFetch(radiance, pixel, 0).rgb + texelFetch(unmapped, pixel, 0).rgb, 0.0, 1.0));
}

void main()
{
  vec3 difference = abs(roughly_encoded(u_exact_radiance, u_exact_unmapped) - roughly_encoded(u_sorted_radiance, u_sorted_unmapped));
  float differs = max(difference.r, max(difference.g, difference.b)) > VISIBLE_STEP ? 1.0 : 0.0;
  o_radiance = vec4(MARK * float(1 - u_has_unmapped), 1.0) * differs;
  o_unmapped = vec4(MARK * float(u_has_unmapped), 1.0) * differs;
}
