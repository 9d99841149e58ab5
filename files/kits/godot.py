"""Godot's resources. It filters the lighting from the sky by itself."""

import json
import re

from .kit import KitFiles
from .probes import in_axes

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


def environment(files: KitFiles) -> dict[str, str]:
    """Returns the import settings and the Environment. Those that Godot has saved are kept."""
    text = f"""\
[gd_resource type="Environment" load_steps=4 format=3]

[ext_resource type="Texture2D" path={_literal(files.sky[0])} id="1"]

[sub_resource type="PanoramaSkyMaterial" id="material"]
panorama = ExtResource("1")

[sub_resource type="Sky" id="sky"]
sky_material = SubResource("material")

[resource]
background_mode = 2
sky = SubResource("sky")
"""
    settings_name, resource_name = f"{files.sky[0]}.import", f"{files.stem}.tres"
    settings, resource = files.existing(settings_name), files.existing(resource_name)
    shows_this_sky = re.search(rf'["/]{re.escape(_literal(files.sky[0])[1:])}', resource)
    return {
        settings_name: settings if 'importer="texture"' in settings else _IMPORT,
        resource_name: resource if shows_this_sky else text,
    }


def probe_scene(files: KitFiles) -> dict[str, str]:
    if files.probe is None:
        return {}
    probe = in_axes(files.probe, files.world)
    name = re.sub(r'[.:@/"%]', "_", probe.name)  # A node's name cannot hold these.
    by_rows = [axis[row] for row in range(3) for axis in probe.axes]
    values = {
        "transform": f"Transform3D({', '.join(map(str, [*by_rows, *probe.position]))})",
        "size": f"Vector3({', '.join(map(str, probe.size))})",
        "blend_distance": f"{probe.blend_distance:.6f}",
        "box_projection": json.dumps(probe.is_box and probe.projection_size is not None),
    }
    file = f"{files.stem}_probe.tscn"
    new = f'[gd_scene format=3]\n\n[node name={_literal(name)} type="ReflectionProbe"]\n'
    return {file: _with_values(files.existing(file), values) or _with_values(new, values)}


def _with_values(scene: str, values: dict[str, str]) -> str:
    """Returns a scene with these values set on its ReflectionProbe, or nothing if it has none."""
    node = re.search(r'(?m)^\[node .*type="ReflectionProbe".*\n((?:[^\[\n].*\n?)*)', scene)
    if node is None:
        return ""
    others = (line for line in node[1].splitlines(True) if line.split(" =")[0] not in values)
    ours = (f"{key} = {value}\n" for key, value in values.items())
    return scene[: node.start(1)] + "".join([*ours, *others]) + scene[node.end(1) :]


def _literal(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
