"""The sky's ground as Godot's meshes: a floor that takes shadows, under a dome."""

from ..exporting.options import Ground
from .godot_text import SkyTexture

_PICTURE_ID = "2"


def ground_parts(ground: Ground, sky: SkyTexture, sun_share: float) -> tuple[str, str]:
    """Returns the resources and the nodes. `sun_share` is the sun's part of the floor's light."""
    lookup = f"""\
uniform {sky.sampler} picture : filter_linear;

vec3 sky_at(vec3 point) {{
	vec3 way = normalize(point - vec3(0.0, {ground.height:.4f}, 0.0));
	return textureLod(picture, {sky.place_of("way")}, 0.0).rgb;
}}
"""
    resources = f"""\
{sky.resource(_PICTURE_ID)}

[sub_resource type="Shader" id="projection"]
code = "shader_type spatial;
render_mode ambient_light_disabled, specular_disabled;
// The share of the floor's light that a shadow takes away.
const float SUN = {sun_share:.4f};
{lookup}
void fragment() {{
	ALBEDO = sky_at((INV_VIEW_MATRIX * vec4(VERTEX, 1.0)).xyz - NODE_POSITION_WORLD);
	EMISSION = ALBEDO * (1.0 - SUN);
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	EMISSION = pow(EMISSION, vec3(1.0 / 2.2));
	ALBEDO = pow(ALBEDO, vec3(1.0 / 2.2)) - EMISSION;
#else
	ALBEDO -= EMISSION;
#endif
}}

void light() {{
	DIFFUSE_LIGHT = max(DIFFUSE_LIGHT, vec3(LIGHT_IS_DIRECTIONAL ? ATTENUATION : 0.0));
}}
"

{_material("floor", shader="projection")}

[sub_resource type="CylinderMesh" id="disc"]
material = SubResource("floor")
top_radius = {ground.radius:.4f}
bottom_radius = {ground.radius:.4f}
height = 0.002

[sub_resource type="Shader" id="backdrop"]
code = "shader_type spatial;
render_mode unshaded, cull_front;
varying vec3 on_dome;
{lookup}
void vertex() {{
	on_dome = VERTEX + vec3(0.0, {ground.height:.4f}, 0.0);
	POSITION = PROJECTION_MATRIX * MODELVIEW_MATRIX * vec4(VERTEX, 1.0);
	// It stays behind everything, as a sky does.
	POSITION.z = mix(POSITION.z, CLIP_SPACE_FAR * POSITION.w, 0.999);
}}

void fragment() {{
	ALBEDO = sky_at(on_dome);
#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	ALBEDO = pow(ALBEDO, vec3(1.0 / 2.2));
#endif
}}
"

{_material("dome", shader="backdrop")}

[sub_resource type="SphereMesh" id="sphere"]
material = SubResource("dome")
radius = {ground.radius:.4f}
height = {2 * ground.radius:.4f}
"""
    nodes = f"""
[node name="Ground" type="MeshInstance3D" parent="."]
position = Vector3(0, -0.002, 0)
mesh = SubResource("disc")
cast_shadow = 0

[node name="Dome" type="MeshInstance3D" parent="Ground"]
position = Vector3(0, {ground.height:.4f}, 0)
mesh = SubResource("sphere")
cast_shadow = 0
gi_mode = 0
"""
    return resources, nodes


def _material(identifier: str, shader: str) -> str:
    return f"""\
[sub_resource type="ShaderMaterial" id="{identifier}"]
shader = SubResource("{shader}")
shader_parameter/picture = ExtResource("{_PICTURE_ID}")"""
