// Every surface but glass.

#include "materials/inputs.glsl"
#include "lib/limits.glsl"
#include "materials/shading.glsl"
#ifndef OPAQUE
#include "passes/transparent/peeling.glsl"
#endif

out vec4 o_color;
#ifdef OPAQUE
out vec4 o_depth;
#endif

void main()
{
  Texels texels = material_texels();
  Surface s = surface_of(inputs_here(texels), v_position, MATERIAL);
#ifndef OPAQUE
  if (is_outside_slice()) {
    discard;
  }
#endif
  if (is_cut_away(texels)) {
    discard;
  }
  Shade lit = shade(s);
  o_color = blended(min(as_shown(lit.radiance) + lit.direct, vec3(HALF_MAX)), s);
#ifdef OPAQUE
  o_depth = vec4(view_depth(v_position));
#endif
}
