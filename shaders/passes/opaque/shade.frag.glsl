// Every surface but glass.

#include "materials/inputs.glsl"
#include "lib/limits.glsl"
#include "materials/shading.glsl"
#ifndef OPAQUE
#include "passes/transparent/peeling.glsl"
#endif

out vec4 o_color;
out vec4 o_depth;

void main()
{
  Texels texels = material_texels();
  Surface s = surface_of(inputs_here(texels), v_position, MATERIAL);
#ifndef OPAQUE
  if (is_behind_opaque() || is_outside_layer()) {
    discard;
  }
#endif
  if (is_cut_away(texels)) {
    discard;
  }
  Shade lit = shade(s);
  o_color = blended(min(as_shown(lit.radiance) + lit.direct, vec3(HALF_MAX)), s);
  o_depth = vec4(view_depth(v_position));
}
