// Glass that bends what is behind it on the screen.
shader_type spatial;
render_mode depth_draw_always;
uniform sampler2D screen : hint_screen_texture, filter_linear_mipmap;
uniform sampler2D picture : source_color, hint_default_white;
uniform vec3 tint : source_color;
uniform float ior = 1.5;
uniform float thickness = 0.0;
uniform float lens = 1.0;
uniform float roughness = 0.0;
uniform float transmission = 1.0;

void fragment() {
	float ratio = lens > 1.0 ? max(2.0 / ior - 1.0, 0.2) : 1.0 / ior; // A ball bends light twice.
	vec3 way = refract(-VIEW, NORMAL, ratio) * thickness * lens * length(MODEL_MATRIX[0].xyz);
	vec4 leaving = PROJECTION_MATRIX * vec4(VERTEX + way, 1.0);
	vec3 behind = textureLod(screen, 0.5 + 0.5 * leaving.xy / leaving.w, 8.0 * roughness).rgb;
	float head_on = pow((ior - 1.0) / (ior + 1.0), 2.0);
	float reflected = mix(head_on, 1.0, pow(1.0 - clamp(dot(NORMAL, VIEW), 0.0, 1.0), 5.0));
	vec3 color = tint * texture(picture, UV).rgb;
	ALBEDO = color * (1.0 - transmission);
	EMISSION = color * behind * transmission * (1.0 - reflected);
	SPECULAR = sqrt(head_on / 0.16);
	ROUGHNESS = roughness;
	// A probe's face, which is known by its right angle, has no screen to look into.
	bool is_in_probe = VIEWPORT_SIZE.x == VIEWPORT_SIZE.y && abs(PROJECTION_MATRIX[0][0] - 1.0) < 1e-3;
	ALPHA = is_in_probe ? 1.0 - transmission * dot(color, vec3(0.2126, 0.7152, 0.0722)) : 1.0;
}
