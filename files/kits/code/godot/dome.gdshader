shader_type spatial;
render_mode unshaded, cull_front;
#include "godot/picture.gdshaderinc"
varying vec3 on_dome;

void vertex() {
	on_dome = VERTEX;
	POSITION = PROJECTION_MATRIX * MODELVIEW_MATRIX * vec4(VERTEX, 1.0);
	// It stays behind everything, as a sky does.
	POSITION.z = mix(POSITION.z, CLIP_SPACE_FAR * POSITION.w, 0.999);
}

void fragment() {
	ALBEDO = sky_along(normalize(on_dome));
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	ALBEDO = pow(ALBEDO, vec3(1.0 / 2.2));
#endif
}
