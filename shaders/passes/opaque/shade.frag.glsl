// Every surface but glass.

#include "lib/limits.glsl"
#include "materials/fragment.glsl"
#include "materials/shading.glsl"
#ifndef OPAQUE
#include "passes/transparent/peeling.glsl"
#endif

#ifdef SHADOWED
// While the layers of passes/bounce.py are drawn: 1, and the depths of the layer before.
uniform int u_peels;
uniform sampler2D u_peeled_depths;
#endif
out vec4 o_color;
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
#ifdef SHADOWED
  float peeled = texelFetch(u_peeled_depths, ivec2(gl_FragCoord.xy) * u_peels, 0).x;
  if (u_peels == 1 && view_depth(v_position) > peeled - 0.01 * u_view.pixel.x) {
    discard;
  }
#endif
  if (is_cut_away(material)) {
    discard;
  }
  Shade lit = shade(surface_of(material, v_position, p.incoming, p.true_normal));
  o_color = blended(clamp(as_shown(lit.radiance) + lit.direct, 0.0, LARGEST_HALF), material);
#ifdef OPAQUE
  o_depth = vec4(view_depth(v_position));
#endif
}
