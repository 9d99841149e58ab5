// The nearest glass at each pixel: its own light, and what trace.frag.glsl needs to look through it.

#include "materials/fragment.glsl"
#include "materials/shading.glsl"
#include "passes/transparent/peeling.glsl"

// w: its place in the draw list.
out vec4 o_position;
// Its length is 1 plus the roughness. w: the IOR, negative on the inside of the mesh.
out vec4 o_normal;
// The share of light that passes. w: how open the sky is behind it.
out vec4 o_passing;
// Both as they are to be blended. The second's w is the brightness of the surfaces round about.
out vec4 o_radiance;
out vec4 o_unmapped;

void main()
{
  Point p = point_here();
  Material m = material_at_point(p);
  if (is_cut_away(m) || is_outside_slice()) {
    discard;
    return;
  }
  Shade lit = shade(surface_of(m, p), NO_LOBE);
  Light own = stored(lit.light);
  float open = max(lit.occlusion.visible[OCCLUDED_FRONT].g, lit.occlusion.visible[OCCLUDED_GLOSS].g);
  o_position = vec4(v_position, v_place);
  o_normal = vec4(m.normal * (1.0 + m.roughness), faces_us() ? m.ior : -m.ior);
  o_passing = vec4(m.blend == BLEND_MULTIPLY ? vec3(0.0) : m.glass_color * lit.entering * m.weight, REFLECTS_SKY_ALONE ? 1.0 : open);
  o_radiance = blended(own.radiance, m);
  o_unmapped = vec4(blended(own.unmapped, m).rgb, min(lit.occlusion.bounced[OCCLUDED_FRONT].g, LARGEST_HALF));
}
