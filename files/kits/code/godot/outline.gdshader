// A mesh's back faces, shifted by some pixels.
shader_type spatial;
render_mode unshaded, cull_front;
uniform vec3 color;
uniform vec2 shift;
// So far behind their place, they show less where the mesh passes before itself.
uniform float setback;

void vertex() {
	vec4 point = MODELVIEW_MATRIX * vec4(VERTEX, 1.0);
	vec4 behind = PROJECTION_MATRIX * (point - vec4(0.0, 0.0, setback, 0.0));
	POSITION = PROJECTION_MATRIX * point;
	POSITION.z = behind.z / behind.w * POSITION.w;
	POSITION.xy += 2.0 * shift / VIEWPORT_SIZE * POSITION.w;
}

void fragment() {
	ALBEDO = color;
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	ALBEDO = pow(ALBEDO, vec3(1.0 / 2.2));
#endif
}
