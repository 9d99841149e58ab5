#include "sky_lookup.glsl"

in vec2 v_clip;
out vec4 o_color;

void main()
{
  o_color = vec4(sky_at(v_clip), 1.0);
}
