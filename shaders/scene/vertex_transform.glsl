// What the vertex shaders of meshes share.

#include "scene/instances.glsl"
#include "state/view.glsl"
#include "scene/wind.glsl"

// For each thing drawn: its instance, its material, and two numbers of the pass's own.
uniform sampler2D u_draw_list;
uniform int u_first;
out vec3 v_position;
out vec3 v_normal;
out vec2 v_uv;
flat out vec4 v_entry;
flat out vec4 v_color_and_role;
flat out float v_handedness;
// In the draw list.
flat out float v_place;

// `member` counts the things of one draw call.
void emit_vertex(int member, vec3 position, vec3 normal, vec2 uv, float weights)
{
  vec4 entry = table_at(u_draw_list, u_first + member);
  InstanceTransform transform = transform_of(int(entry.x));
  v_handedness = transform.volume < 0.0 ? -1.0 : 1.0;
  v_position = transform.axes * position + transform.origin;
  // Instance 0 has no size. It stands for the members of a merged batch that are left out.
  if (weights > 0.0 && entry.x > 0.0) {
    v_position += sway(u_view.wind, entry.y, weights, transform.origin);
  }
  v_normal = normalize(transform.cofactors * normal) * v_handedness;
  v_uv = uv;
  v_entry = entry;
  v_place = float(u_first + member);
  v_color_and_role = color_and_role_of(int(entry.x));
  gl_Position = u_view.world_to_clip * vec4(v_position, 1.0);
}
