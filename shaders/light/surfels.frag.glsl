// One depth layer of the ray bundles, before it is lit.

#include "lib/limits.glsl"
#include "materials/fragment.glsl"

uniform sampler2D u_bundle_layers;
// The first row of the layer before, or -1.
uniform int u_peeled_row;
// On the front of the triangle. w: the depth.
out vec4 o_normal;
// w: the share of it that is a mirror.
out vec4 o_albedo;
// w: the bits of its light linkings; or -1 for the ground, which shines with the sky that lies on it.
out vec4 o_emission;

// About what a dielectric's gloss reflects over the hemisphere.
#define DIELECTRIC_ALBEDO 0.05

void main()
{
  Point p = point_here();
  Material m = material_at_point(p);
  float depth = view_depth(v_position);
  float peeled = texelFetch(u_bundle_layers, ivec2(gl_FragCoord.xy) + ivec2(0, max(u_peeled_row, 0)), 0).w;
  if (m.alpha < m.threshold || (u_peeled_row >= 0 && depth < peeled + 0.01 * u_view.pixel.x)) {
    discard;
  }
  vec3 matte = mix(m.base_color + 0.5 * m.translucent_color, vec3(1.0), DIELECTRIC_ALBEDO * min(m.specular, 1.0));
  o_normal = vec4(p.is_front ? p.true_normal : -p.true_normal, depth);
  o_albedo = vec4(within_half(mix(matte, m.metal_color, m.metallic) * m.weight), m.metallic * (1.0 - m.roughness * m.roughness));
  o_emission = vec4(within_half(m.emission * m.weight), m.catcher == CATCHER_GROUND ? -1.0 : float(p.unlinked));
}
