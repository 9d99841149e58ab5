// The nearest glass at each pixel, written down for trace.frag.glsl.

#include "passes/transparent/peeling.glsl"
#include "lib/limits.glsl"

// w: its place in the draw list.
out vec4 o_position;
// w: 1 for the outside of the mesh.
out vec4 o_normal;
#ifdef VARIED
out vec4 o_base;
out vec4 o_emission;
out vec4 o_factors;
out vec4 o_glass;
#endif

void main()
{
  Material material = material_here();
  if (is_cut_away(material) || is_outside_slice()) {
    discard;
  }
  o_position = vec4(v_position, v_place);
  o_normal = vec4(material.normal, faces_us() ? 1.0 : 0.0);
#ifdef VARIED
  o_base = vec4(material.base_color, material.alpha);
  o_emission = vec4(min(material.emission, vec3(LARGEST_HALF)), material.ior);
  o_factors = vec4(material.metallic, material.roughness, material.specular, material.transmission);
  o_glass = vec4(material.glass_color, material.weight);
#endif
}
