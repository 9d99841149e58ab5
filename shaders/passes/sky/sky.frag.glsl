#include "environment/background.glsl"

in vec2 v_clip;
out vec4 o_color;

void main()
{
  // A frame's alpha is the coverage by objects.
  o_color = vec4(background_at(v_clip), 0.0);
}
