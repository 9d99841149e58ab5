"""Godot's resources. It filters the lighting from the sky by itself."""

import json
import re
from math import cos, pi

import numpy as np

from ...cubemap.color import linear_to_srgb
from ...cubemap.sun import CONE
from . import godot_compatibility as compatibility
from .godot_ground import ground_parts
from .godot_text import PLAIN_IMPORT, SkyTexture, embedded, node_name
from .kit import Kept, KitFiles, existing_text
from .probes import in_axes
from .source import literal
from .sun import numbers, sun_of

# A box that ends exactly at a floor or a wall stripes it.
PROBE_MARGIN = 0.1
_SHADER_START = "shader_type sky; // By Cubemap Studio, which rewrites this code."


def environment(files: KitFiles) -> dict[str, str]:
    """Returns the import settings and the Environment. Those that Godot has saved are kept."""
    pictures = list(map(SkyTexture, dict.fromkeys([files.sky[0], files.light[0]])))
    code, script = _shader(files), compatibility.environment_script(files.lighting)
    own_light = 'shader_parameter/own_light = ExtResource("2")\n' * (len(pictures) > 1)
    text = f"""\
[gd_resource type="Environment" format=3]

{"".join(picture.resource(str(number)) for number, picture in enumerate(pictures, 1))}\
{embedded("shader", code)}
[sub_resource type="ShaderMaterial" id="material"]
shader = SubResource("shader")
shader_parameter/picture = ExtResource("1")
{own_light}
[sub_resource type="Sky" id="sky"]
sky_material = SubResource("material")
{script}
[resource]
background_mode = 2
sky = SubResource("sky")
script = SubResource("headroom")
"""
    name = f"{files.stem}.tres"
    former_code = rf'{re.escape(_SHADER_START)}[^"]*'
    resource, count = re.subn(former_code, lambda _: code, existing_text(files.folder / name))
    resource = compatibility.with_constants_of(script, resource)
    endings = (re.escape(literal(own.name)[1:]) for own in pictures)
    has_pictures = all(re.search(rf'["/]{ending}', resource) for ending in endings)
    # A material of the user's own would light with the sun, beside the lamp.
    texts = {name: Kept(resource) if has_pictures and (count or not files.sun) else text}
    for name in (f"{picture.name}.import" for picture in pictures if not picture.is_cube):
        settings = existing_text(files.folder / name)
        texts = {name: Kept(settings) if 'importer="texture"' in settings else PLAIN_IMPORT} | texts
    return texts


def _shader(files: KitFiles) -> str:
    constants = {"HAS_OWN_LIGHT": f"{files.light != files.sky:d}"}
    if (sun := sun_of(files)) and files.sun:
        fill = [min(channel, 6e4) for channel in files.sun.fill]
        constants["SUN"] = f"vec3({numbers(sun.direction)})"
        constants["SUN_FILL"] = f"vec3({numbers(fill)})"
        constants["SUN_CONE"] = f"{cos(CONE):.6f}"
    return SkyTexture(files.sky[0]).shader("godot/sky.gdshader", **constants)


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
{resources}{compatibility.lamp_script() if files.sun else ""}
[node name="Sky" type="WorldEnvironment"]
environment = ExtResource("1")
"""
    if sun := sun_of(files):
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
    ambient, direct = compatibility.Ambient.of(files.lighting), np.array(files.sun.irradiance) / pi
    on_floor = direct * max(height, 0.01)
    return compatibility.lamp_share(ambient.on_floor, on_floor, ambient.due_on_floor)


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
    kept = Kept(_with_values(existing_text(files.folder / file), values))
    return {file: kept or _with_values(new, values)}


def _with_values(scene: str, values: dict[str, str]) -> str:
    """Returns a scene with these values set on its ReflectionProbe, or nothing if it has none."""
    node = re.search(r'(?m)^\[node .*type="ReflectionProbe".*\n((?:[^\[\n].*\n?)*)', scene)
    if node is None:
        return ""
    others = (line for line in node[1].splitlines(True) if line.split(" =")[0] not in values)
    ours = (f"{key} = {value}\n" for key, value in values.items())
    return scene[: node.start(1)] + "".join([*ours, *others]) + scene[node.end(1) :]
