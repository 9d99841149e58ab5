// Every surface but glass.

#include "materials/fragment.glsl"
#include "materials/shading.glsl"
#ifdef CATCHER
#include "environment/background.glsl"
#endif
#ifdef OPAQUE
#include "environment/hollows.glsl"
bool is_outside_slice() { return false; }
#else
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
  if (is_outside_slice() || is_cut_away(material)) {
    discard;
    return;
  }
  Surface s = surface_of(material, p);
#ifdef OPAQUE
  o_depth = vec4(view_depth(v_position));
  s.mirrors_itself = stopped_across_hollow(s.position, reflect(-s.V, s.N));
#endif
  Shade lit = shade(s, NO_LOBE);
#ifdef CATCHER
  // Its coverage is its shadow, so that a picture without its background keeps just that.
  Light behind = background_at(2.0 * gl_FragCoord.xy * u_view.size.zw - 1.0);
  if (material.catcher == CATCHER_GROUND && u_view.eye.w == 0.0) {
    behind.radiance = sky_along(behind_catcher(s), SKY_BLUR);
  }
  if (material.catcher == CATCHER_HOLDOUT) {
    behind = light_of(vec3(0.0), vec3(0.0));
  }
  behind = stored(behind);
  o_radiance = vec4(behind.radiance * lit.unshadowed_share, 1.0 - lit.unshadowed_share);
  o_unmapped = vec4(behind.unmapped * lit.unshadowed_share, o_radiance.a);
#else
  Light light = stored(lit.light);
  o_radiance = blended(light.radiance, material);
  o_unmapped = blended(light.unmapped, material);
#endif
}
