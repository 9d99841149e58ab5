// How much a transparent surface lets through of an outlined object behind it. Multiplied up.

#include "materials/fragment.glsl"

uniform sampler2D u_mask;
out vec4 o_transmittance;

void main()
{
  Material m = material_here();
  float outlined = texelFetch(u_mask, ivec2(gl_FragCoord.xy), 0).y;
  // The slack keeps an outlined pane from covering itself.
  if (is_cut_away(m) || view_depth(v_position) > outlined - 1e-4 * abs(outlined)) {
    discard;
  }
  bool hides = m.blend == BLEND_ALPHA || m.blend == BLEND_PREMULTIPLIED;
  o_transmittance = vec4(hides ? 1.0 - m.alpha * (1.0 - m.transmission) : 1.0);
}
