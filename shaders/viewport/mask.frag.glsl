// Whose surface Blender has drawn at each pixel. It draws cut-outs and glass as if solid.

#include "scene/instances.glsl"
#include "materials/fragment.glsl"

// 1 if we light every surface in our own way.
uniform int u_redraws_all;
out vec4 o_mask;

void main()
{
  bool ours = u_redraws_all == 1 || material_at(v_entry.y).shading != SHADING_SOLID;
  o_mask = vec4(ours && int(v_color_and_role.w) % ROLES == 0 ? 1.0 : 0.0, 1.0, gl_FragCoord.z, 0.0);
}
