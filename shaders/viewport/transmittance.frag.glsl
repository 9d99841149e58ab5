// The share of the background that Blender's drawing of a surface lets through. Multiplied up.

uniform int u_culls_back_faces;
flat in float v_alpha;
flat in float v_handedness;
out vec4 o_transmittance;

void main()
{
  bool is_culled = u_culls_back_faces == 1 && gl_FrontFacing != (v_handedness > 0.0);
  o_transmittance = vec4(is_culled ? 1.0 : 1.0 - v_alpha);
}
