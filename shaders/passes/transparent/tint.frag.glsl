// Colours what lies behind a tinted Transparent BSDF, before the surface is blended. Multiplied.

#include "passes/transparent/peeling.glsl"

out vec4 o_color;

void main()
{
  Material material = material_here();
  if (is_cut_away(material) || is_outside_slice()) {
    discard;
  }
  o_color = vec4(material.tint, 1.0);
}
