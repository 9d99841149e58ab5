// Adds the sky under Blender's objects. Blended as premultiplied alpha.

#include "sky_lookup.glsl"
#include "viewport_coverage.glsl"

in vec2 v_clip;
out vec4 o_color;

void main()
{
  float covered = blender_coverage(ivec2(gl_FragCoord.xy)).x;
  // Empty pixels are replaced, since Blender 4.3 leaves them a little above black.
  o_color = vec4(sky_at(v_clip) * (1.0 - covered), covered == 0.0 ? 1.0 : 0.0);
}
