// Adds the sky's light from some directions to each side of each node.

#include "light/relocation.glsl"
#include "light/shadows.glsl"

out vec4 o_sky;

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec3 position = relocated_node(texel);
  vec3 facing = side_direction(texel.x / GRID_WIDTH);
  o_sky = vec4(0.0);
  for (int i = 0; i < SKY_SAMPLES; i++) {
    vec3 L = towards_source(i);
    o_sky.rgb += u_shadows.sources[i].light.rgb * max(dot(facing, L), 0.0) * visibility(i, position, L);
  }
}
