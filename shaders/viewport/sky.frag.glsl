// Adds the background under Blender's objects. Blended as premultiplied alpha.

#include "viewport/background.glsl"
#include "viewport/coverage.glsl"

in vec2 v_clip;
out vec4 o_color;

void main()
{
  ivec2 pixel = ivec2(gl_FragCoord.xy);
#ifdef OVER_WORLD
  // A World leaves no alpha to go by, so our own copy of the scene tells where objects are.
  vec2 texel = 1.0 / vec2(textureSize(u_coverage_mask, 0));
  float known = 0.0;
  for (int i = 0; i < 4; i++) {
    vec2 corner = 0.5 * vec2(ivec2(i % 2, i / 2)) - 0.25;
    known += 0.25 * textureLod(u_coverage_mask, (gl_FragCoord.xy + corner) * texel, 0.0).y;
  }
  float covered = is_unsupported(pixel) ? 1.0 : known;
  o_color = vec4(shown_background(v_clip), 1.0) * (1.0 - covered);
#else
  float covered = blender_coverage(pixel).x;
  // Empty pixels are replaced, since Blender 4.3 leaves them a little above black.
  o_color = vec4(shown_background(v_clip) * (1.0 - covered), covered == 0.0 ? 1.0 : 0.0);
#endif
}
