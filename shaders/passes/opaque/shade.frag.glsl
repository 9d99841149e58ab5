// Every surface but glass.

#include "materials/fragment.glsl"
#include "materials/shading.glsl"
#ifndef OPAQUE
#include "passes/transparent/peeling.glsl"
#endif

out vec4 o_radiance;
out vec4 o_unmapped;
#ifdef OPAQUE
out vec4 o_depth;
#endif

void main()
{
  Point p = point_here();
  Material material = as_solid_mode_paints(material_at_point(p), v_color_and_role.rgb);
#ifndef OPAQUE
  if (is_outside_slice()) {
    discard;
  }
#endif
  if (is_cut_away(material)) {
    discard;
  }
  Light light = stored(shade(surface_of(material, v_position, p.incoming, p.true_normal)).light);
  o_radiance = blended(light.radiance, material);
  o_unmapped = blended(light.unmapped, material);
#ifdef OPAQUE
  o_depth = vec4(view_depth(v_position));
#endif
}
