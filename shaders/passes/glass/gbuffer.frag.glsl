// The nearest glass at each pixel, written down for trace.frag.glsl.

#include "materials/inputs.glsl"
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
#endif

void main()
{
  Texels texels = material_texels();
  Inputs here = inputs_here(texels);
  if (is_cut_away(texels) || is_outside_slice()) {
    discard;
  }
  o_position = vec4(v_position, v_place);
  o_normal = vec4(here.N, faces_us() ? 1.0 : 0.0);
#ifdef VARIED
  o_base = vec4(here.base, here.alpha);
  o_emission = vec4(min(here.emission, vec3(HALF_MAX)), 0.0);
  o_factors = here.factors;
#endif
}
