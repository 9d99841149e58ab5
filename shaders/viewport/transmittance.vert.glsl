// Needs nothing of a mesh but its positions.

#include "materials/material.glsl"
#include "scene/instances.glsl"
#include "state/view.glsl"

uniform sampler2D u_draw_list;
uniform int u_first;
// 1 if Blender draws with the alpha of the materials' viewport colours.
uniform int u_uses_solid_alpha;
in vec3 a_position;
in float a_member;
flat out float v_alpha;
flat out float v_handedness;

void main()
{
  vec4 entry = table_at(u_draw_list, u_first + gl_InstanceID + int(a_member));
  InstanceTransform transform = transform_of(int(entry.x));
  v_alpha = u_uses_solid_alpha == 1 ? material_at(entry.y).solid_alpha : 1.0;
  v_alpha = material_at(entry.y).catcher == CATCHER_GROUND ? 0.0 : v_alpha;
  v_handedness = transform.volume;
  gl_Position = u_view.world_to_clip * vec4(transform.axes * a_position + transform.origin, 1.0);
}
