// Whose surface Blender has drawn at each pixel. It draws cut-outs and glass as if solid.

#include "materials/fragment.glsl"

// 1 if we light every surface in our own way.
uniform int u_redraws_all;
uniform int u_has_tags;
out vec4 o_mask;

void main()
{
  bool ours = u_redraws_all == 1 || material_at(v_entry.y).shading != SHADING_SOLID;
  float tag = 0.618 * mod(v_entry.x, 64.0) + 0.382 * v_entry.y + dot(v_normal, vec3(0.1, 0.25, 0.45));
  tag += log2(abs(view_depth(v_position)) + 1e-9);
  o_mask = vec4(ours && int(v_color_and_role.w) % ROLES == 0 ? 1.0 : 0.0, u_has_tags == 1 ? 0.5 + 0.5 * fract(tag) : 1.0, gl_FragCoord.z, 1.0);
}
