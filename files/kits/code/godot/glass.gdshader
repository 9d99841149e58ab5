// Glass that bends what is behind it on the screen.
shader_type spatial;
render_mode depth_draw_always;
uniform sampler2D screen : hint_screen_texture, filter_linear_mipmap, repeat_disable;
uniform sampler2D picture : source_color, hint_default_white;
uniform vec3 tint : source_color;
uniform float ior = 1.5;
uniform float thickness = 0.0;
uniform bool is_ball = false;
uniform float roughness = 0.0;
uniform float transmission = 1.0;

void fragment() {
	vec3 way = refract(-VIEW, NORMAL, 1.0 / ior);
	if (is_ball) {
		// It bends light once more as it leaves. That goes on far, or to the floor under the ball.
		vec3 exit = reflect(NORMAL, way), onward = reflect(VIEW, way), up = VIEW_MATRIX[1].xyz;
		float reach = min((1.0 + dot(exit, up)) / max(-dot(onward, up), 1e-3), 30.0);
		way = 0.75 * (exit - NORMAL + reach * onward); // Its radius is so much of its thickness.
	}
	way *= thickness * length(MODEL_MATRIX[0].xyz);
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
