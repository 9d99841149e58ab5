shader_type spatial;
render_mode ambient_light_disabled, specular_disabled;
#include "godot/picture.gdshaderinc"
// Of the camera that took the sky; and the share of the floor's light that a shadow takes away.
const float HEIGHT = 1.0;
const float SUN = 0.0;

void fragment() {
	vec3 point = (INV_VIEW_MATRIX * vec4(VERTEX, 1.0)).xyz - NODE_POSITION_WORLD;
	ALBEDO = sky_along(normalize(point - vec3(0.0, HEIGHT, 0.0)));
	EMISSION = ALBEDO * (1.0 - SUN);
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	EMISSION = pow(EMISSION, vec3(1.0 / 2.2));
	ALBEDO = pow(ALBEDO, vec3(1.0 / 2.2));
#endif
	ALBEDO -= EMISSION;
}

void light() {
	DIFFUSE_LIGHT = max(DIFFUSE_LIGHT, vec3(LIGHT_IS_DIRECTIONAL ? ATTENUATION : 0.0));
}
