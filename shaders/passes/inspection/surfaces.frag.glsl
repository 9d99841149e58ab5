// Colours a surface by what is asked about it, which one define names.

#include "passes/inspection/depth_range.glsl"
#include "lib/heat.glsl"
#include "materials/fragment.glsl"

// 1 leaves out back faces, and -1 front faces.
uniform int u_cull;
out vec4 o_color;
out vec4 o_depth;

void main()
{
  Material material = material_here();
  float depth = view_depth(v_position);
  // Enough shading to show the shapes, and none on what faces the eye.
  float shading = 0.4 + 0.6 * abs(dot(normalize(v_normal), towards_eye(v_position)));
  vec3 shown = vec3(0.05 * shading);
  bool is_absent = is_cut_away(material);
#if defined(DEPTH)
  shown = vec3(clamp((depth - u_range.x) / (u_range.y - u_range.x), 0.0, 1.0));
#elif defined(DEPTH_BUFFER)
  float stored_depth = (1.0 / u_range.x - 1.0 / max(depth, u_range.x)) / (1.0 / u_range.x - 1.0 / u_range.y);
  shown = vec3(clamp(stored_depth, 0.0, 1.0));
#elif defined(Z_FIGHTING)
  // From a hundredth of a millimetre to a decimetre.
  shown = heat((log2(depth_step(depth)) / log2(10.0) + 5.0) / 4.0) * shading;
#elif defined(FACING)
  shown = (faces_us() ? vec3(0.05, 0.15, 1.0) : vec3(1.0, 0.05, 0.05)) * shading;
  is_absent = u_cull == (faces_us() ? -1 : 1) || material.alpha < material.threshold;
#elif defined(NORMAL)
  shown = material.normal;
  is_absent = is_absent || material.alpha < 0.5;
#elif defined(MIP_LEVEL)
  shown = material.mip_level >= 0.0 ? heat(floor(material.mip_level + 0.5) / 6.0) * shading : shown;
#endif
  if (is_absent) {
    discard;
  }
  o_color = vec4(shown, 1.0);
  o_depth = vec4(depth);
}
