// The exact picture, marked where sorting by object would be seen to differ.

uniform sampler2D u_exact;
uniform sampler2D u_sorted;
out vec4 o_color;

#define VISIBLE_STEP (3.0 / 255.0)
#define MARK vec4(1.0, 0.0, 1.0, 1.0)

vec3 roughly_encoded(sampler2D picture)
{
  return sqrt(clamp(texelFetch(picture, ivec2(gl_FragCoord.xy), 0).rgb, 0.0, 1.0));
}

void main()
{
  vec3 difference = abs(roughly_encoded(u_exact) - roughly_encoded(u_sorted));
  bool differs = max(difference.r, max(difference.g, difference.b)) > VISIBLE_STEP;
  o_color = differs ? MARK : texelFetch(u_exact, ivec2(gl_FragCoord.xy), 0);
}
