"""Godot's resources. It filters the lighting from the sky by itself."""

import json
import re
from math import cos, pi

import numpy as np

from ...cubemap.color import linear_to_srgb
from ...cubemap.sun import CONE
from .godot_compatibility import (
    LAMP_SCRIPT,
    Ambient,
    compatibility_share,
    environment_script,
    with_constants_of,
)
from .godot_ground import ground_parts
from .godot_text import SkyTexture, literal
from .kit import Kept, KitFiles
from .probes import in_axes
from .sun import numbers, sun_of

# Without these Godot would compress the panorama, and give it mips that show as a seam.
_IMPORT = """\
[remap]

importer="texture"
type="CompressedTexture2D"

[params]

compress/mode=0
mipmaps/generate=false
detect_3d/compress_to=0
"""

# A box that ends exactly at a floor or a wall stripes it.
PROBE_MARGIN = 0.1
_SHADER_START = "shader_type sky; // By Cubemap Studio, which rewrites this code."


def environment(files: KitFiles) -> dict[str, str]:
    """Returns the import settings and the Environment. Those that Godot has saved are kept."""
    sky, code = SkyTexture(files.sky[0]), _shader(files)
    script = environment_script(files.lighting)
    text = f"""\
[gd_resource type="Environment" load_steps=6 format=3]

{sky.resource("1")}

[sub_resource type="Shader" id="shader"]
code = "{code}"

[sub_resource type="ShaderMaterial" id="material"]
shader = SubResource("shader")
shader_parameter/picture = ExtResource("1")

[sub_resource type="Sky" id="sky"]
sky_material = SubResource("material")
{script}
[resource]
background_mode = 2
sky = SubResource("sky")
script = SubResource("headroom")
"""
    settings_name, resource_name = f"{files.sky[0]}.import", f"{files.stem}.tres"
    settings, resource = files.existing(settings_name), files.existing(resource_name)
    resource, count = re.subn(rf'{re.escape(_SHADER_START)}[^"]*', lambda _: code, resource)
    resource = with_constants_of(script, resource)
    shows_this_sky = re.search(rf'["/]{re.escape(literal(files.sky[0])[1:])}', resource)
    # A material of the user's own would light with the sun, beside the lamp.
    texts = {resource_name: Kept(resource) if shows_this_sky and (count or not files.sun) else text}
    if sky.is_cube:
        return texts
    return {settings_name: Kept(settings) if 'importer="texture"' in settings else _IMPORT} | texts


def _shader(files: KitFiles) -> str:
    sky, sunless = SkyTexture(files.sky[0]), ""
    if (sun := sun_of(files)) and files.sun:
        sunless = f"""\
	// The lamp gives the sun's light.
	if (AT_CUBEMAP_PASS && dot(EYEDIR, vec3({numbers(sun.direction)})) > {cos(CONE):.6f}) {{
		light = min(light, vec3({numbers([min(each, 6e4) for each in files.sun.fill])}));
	}}
"""
    return f"""\
{_SHADER_START}
uniform {sky.sampler} picture : filter_linear;
uniform float headroom = 1.0;

// The Compatibility renderer takes a colour for sRGB and decodes it by a cubic, which this undoes.
vec3 encoded(vec3 light) {{
	vec3 x = min(sqrt(light / 0.68), pow(light / 0.305, vec3(1.0 / 3.0)));
	for (int i = 0; i < 4; i++) {{
		vec3 decoded = x * (x * (x * 0.305306011 + 0.682171111) + 0.012522878);
		x -= (decoded - light) / (x * (x * 0.915918033 + 1.364342222) + 0.012522878);
	}}
	return x;
}}

void sky() {{
	vec3 light = textureLod(picture, {sky.place_of("EYEDIR")}, 0.0).rgb;
{sunless}#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
	if (AT_CUBEMAP_PASS) {{
		// Lighting is stored by the true sRGB curve, and then decoded by the cubic once more.
		light = pow((encoded(light / headroom) + 0.055) / 1.055, vec3(2.4));
	}}
	light = encoded(light) / headroom;
#endif
	COLOR = light;
}}
"""


def sun_scene(files: KitFiles) -> dict[str, str]:
    """Returns a scene that holds the Environment, the sun lamp and the ground."""
    if not (files.wants_sun or files.ground):
        return {}
    resources = ground = ""
    if files.ground:
        sun_share = files.sun.share_on_floor if files.sun else 0
        resources, ground = ground_parts(files.ground, SkyTexture(files.sky[0]), sun_share)
    text = f"""\
[gd_scene format=3]

[ext_resource type="Environment" path={literal(f"{files.stem}.tres")} id="1"]
{resources}{LAMP_SCRIPT if files.sun else ""}
[node name="Sky" type="WorldEnvironment"]
environment = ExtResource("1")
"""
    if (sun := sun_of(files)) and files.sun:
        z = np.array(sun.direction)
        x = np.cross((1, 0, 0) if abs(z[1]) > 0.99 else (0, 1, 0), z)
        x /= np.linalg.norm(x)
        rows = np.column_stack([x, np.cross(z, x), z]).ravel().tolist()
        text += f"""
[node name="Sun" type="DirectionalLight3D" parent="."]
transform = Transform3D({numbers(rows)}, 0, 0, 0)
light_color = Color({numbers(linear_to_srgb(np.array(sun.color)).tolist())}, 1)
light_energy = {sun.strength / pi:.5f}
shadow_enabled = true
script = SubResource("lamp")
metadata/compatibility_share = {_share_of_sun(files, z[1])}
"""
    return {f"{files.stem}.tscn": text + ground}


def _share_of_sun(files: KitFiles, height: float) -> str:
    if not (files.sun and files.lighting):
        return ""
    ambient, direct = Ambient.of(files.lighting), np.array(files.sun.irradiance) / pi
    return compatibility_share(ambient.on_floor, direct * max(height, 0.01), ambient.due_on_floor)


def probe_scene(files: KitFiles) -> dict[str, str]:
    if files.probe is None:
        return {}
    probe = in_axes(files.probe, files.world)
    by_rows = [axis[row] for row in range(3) for axis in probe.axes]
    values = {
        "transform": f"Transform3D({', '.join(map(str, [*by_rows, *probe.position]))})",
        "size": f"Vector3({', '.join(str(round(n + PROBE_MARGIN, 6)) for n in probe.size)})",
        "blend_distance": f"{probe.blend_distance:.6f}",
        "box_projection": json.dumps(probe.is_box and probe.projection_size is not None),
    }
    file = f"{files.stem}_probe.tscn"
    new = f'[gd_scene format=3]\n\n[node name={node_name(probe.name)} type="ReflectionProbe"]\n'
    return {file: Kept(_with_values(files.existing(file), values)) or _with_values(new, values)}


def _with_values(scene: str, values: dict[str, str]) -> str:
    """Returns a scene with these values set on its ReflectionProbe, or nothing if it has none."""
    node = re.search(r'(?m)^\[node .*type="ReflectionProbe".*\n((?:[^\[\n].*\n?)*)', scene)
    if node is None:
        return ""
    others = (line for line in node[1].splitlines(True) if line.split(" =")[0] not in values)
    ours = (f"{key} = {value}\n" for key, value in values.items())
    return scene[: node.start(1)] + "".join([*ours, *others]) + scene[node.end(1) :]


def node_name(name: str) -> str:
    """Returns a name as a literal, without what a node's name cannot hold."""
    return literal(re.sub(r'[.:@/"%]', "_", name))
