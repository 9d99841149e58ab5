#include "environment/background.glsl"

in vec2 v_clip;
out vec4 o_radiance;
out vec4 o_unmapped;

void main()
{
  Light light = stored(background_at(v_clip));
  // A frame's alpha is the coverage by objects.
  o_radiance = vec4(light.radiance, 0.0);
  o_unmapped = vec4(light.unmapped, 0.0);
}
