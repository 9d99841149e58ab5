// An area lamp, for its highlights. Only a probe's face shows it, which has a right angle.
shader_type spatial;
render_mode unshaded, cull_front;
instance uniform vec3 radiance;

void fragment() {
	if (VIEWPORT_SIZE.x != VIEWPORT_SIZE.y || abs(PROJECTION_MATRIX[0][0] - 1.0) > 1e-3) discard;
	ALBEDO = radiance;
}
