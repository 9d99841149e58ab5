// Whose surface Blender has drawn at each pixel. It draws cut-outs and glass as if solid.

#include "instances.glsl"
#include "material.glsl"

// 1 if we light every surface in our own way.
uniform int u_claim_all;
out vec4 o_claim;

void main()
{
  bool ours = u_claim_all == 1 || MATERIAL.optics.w != SHADING_SOLID;
  o_claim = vec4(ours && v_color_and_role.w == 0.0 ? 1.0 : 0.0, 1.0, gl_FragCoord.z, 0.0);
}
