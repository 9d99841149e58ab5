shader_type sky; // By Cubemap Studio, which rewrites this code.
#include "godot/picture.gdshaderinc"
#define HAS_OWN_LIGHT 0
#if HAS_OWN_LIGHT
uniform SAMPLER own_light : filter_linear;
#endif
uniform float headroom = 1.0;
// Towards the sun, the cosine of its cone, and the sky there without it.
const vec3 SUN = vec3(0.0);
const float SUN_CONE = 1.0;
const vec3 SUN_FILL = vec3(0.0);

// The Compatibility renderer takes a colour for sRGB and decodes it by a cubic, which this undoes.
vec3 encoded(vec3 light) {
	vec3 x = min(sqrt(light / 0.68), pow(light / 0.305, vec3(1.0 / 3.0)));
	for (int i = 0; i < 4; i++) {
		vec3 decoded = x * (x * (x * 0.305306011 + 0.682171111) + 0.012522878);
		x -= (decoded - light) / (x * (x * 0.915918033 + 1.364342222) + 0.012522878);
	}
	return x;
}

void sky() {
	vec3 light = sky_along(EYEDIR);
#if HAS_OWN_LIGHT
	if (AT_CUBEMAP_PASS) {
		light = textureLod(own_light, PLACE_OF(EYEDIR), 0.0).rgb;
	}
#endif
	// The lamp gives the sun's light.
	if (AT_CUBEMAP_PASS && dot(EYEDIR, SUN) > SUN_CONE) {
		light = min(light, SUN_FILL);
	}
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	if (AT_CUBEMAP_PASS) {
		// Lighting is stored by the true sRGB curve, and then decoded by the cubic once more.
		light = pow((encoded(light / headroom) + 0.055) / 1.055, vec3(2.4));
	}
	light = encoded(light) / headroom;
#endif
	COLOR = light;
}
