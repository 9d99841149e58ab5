#define IS_CUBE 0
#define IS_SRGB 0
#if IS_CUBE
#define SAMPLER samplerCube
#define PLACE_OF(way) way
#else
#define SAMPLER sampler2D
// Godot's own SKY_COORDS are only approximate.
#define PLACE_OF(way) vec2(fract(atan(way.x, -way.z) / TAU), acos(clamp(way.y, -1.0, 1.0)) / PI)
#endif
uniform SAMPLER picture : filter_linear;

vec3 sky_along(vec3 direction) {
	vec3 texel = textureLod(picture, PLACE_OF(direction), 0.0).rgb;
#if IS_SRGB
	texel = mix(texel / 12.92, pow((texel + 0.055) / 1.055, vec3(2.4)), step(0.04045, texel));
#endif
	return texel;
}
