// A shadow map. What lets light through is left out of as many texels, or of as many maps.

#include "materials/fragment.glsl"

// From 0 to 1, and another for each sample; or -1 to dither a map that is kept.
uniform float u_threshold;
#ifdef OVER_STILL
// The same map with only the things that stand still.
uniform sampler2D u_still_depths;
#endif
out vec4 o_depth;

// The rest of the light that enters glass is bent or reflected away.
#define THROUGH_GLASS 0.75
// One over the golden ratio squared, which gives neighbours in a list unlike thresholds.
#define GOLDEN_SECTION 0.381966

void main()
{
  Material m = material_here();
  float opacity = m.blend == BLEND_OPAQUE ? 1.0 : m.blend == BLEND_ADDITIVE ? 0.0 : m.alpha;
  opacity *= 1.0 - THROUGH_GLASS * m.transmission * dot(m.glass_color, vec3(1.0 / 3.0));
  ivec2 parity = ivec2(gl_FragCoord.xy) & 1;
  float bayer = (float(2 * (parity.x ^ parity.y) + parity.y) + 0.5) / 4.0;
  float threshold = u_threshold < 0.0 ? bayer : fract(u_threshold + GOLDEN_SECTION * mod(v_place, 1024.0));
  if (m.alpha < m.threshold || min(opacity, m.shadow_opacity) <= threshold) {
    discard;
  }
  o_depth = vec4(view_depth(v_position));
#ifdef OVER_STILL
  o_depth = vec4(min(o_depth.x, texelFetch(u_still_depths, ivec2(gl_FragCoord.xy), 0).x));
#endif
}
