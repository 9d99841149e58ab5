// A shadow map. What lets light through is left out of as many of the maps.

#include "materials/fragment.glsl"

// From 0 to 1, and another for each map.
uniform float u_threshold;
out vec4 o_depth;

// The rest of the light that enters glass is bent or reflected away.
#define THROUGH_GLASS 0.75

void main()
{
  Material m = material_here();
  float opacity = m.blend == BLEND_OPAQUE ? 1.0 : m.blend == BLEND_ADDITIVE ? 0.0 : m.alpha;
  opacity *= 1.0 - THROUGH_GLASS * m.transmission * dot(m.glass_color, vec3(1.0 / 3.0));
  if (m.alpha < m.threshold || min(opacity, m.shadow_opacity) <= fract(u_threshold + 0.381966 * mod(v_place, 1024.0))) {
    discard;
  }
  o_depth = vec4(view_depth(v_position));
}
