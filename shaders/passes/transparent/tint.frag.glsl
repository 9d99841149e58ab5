// Colours what lies behind a tinted Transparent BSDF, before the surface is blended. Multiplied.

#include "passes/transparent/peeling.glsl"

out vec4 o_radiance;
out vec4 o_unmapped;

void main()
{
  Material material = material_here();
  if (is_cut_away(material) || is_outside_slice()) {
    discard;
  }
  o_radiance = vec4(material.tint, 1.0);
  o_unmapped = o_radiance;
}
