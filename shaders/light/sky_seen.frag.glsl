// Sets a bit for each of the sky's directions that a node sees. A float holds 24 of them exactly.

#include "light/relocation.glsl"
#include "light/shadows.glsl"

out vec4 o_bits;

void main()
{
  vec3 position = relocated_node(ivec2(gl_FragCoord.xy));
  int bits = 0;
  for (int i = 0; i < SKY_SAMPLES; i++) {
    bits |= visibility(i, position, towards_source(i)) > 0.5 ? 1 << i : 0;
  }
  o_bits = vec4(float(bits));
}
