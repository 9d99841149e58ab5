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
    return {f"{files.sky[0]}.import": _IMPORT, f"{files.stem}.tres": text}


def probe_scene(files: KitFiles) -> dict[str, str]:
    if files.probe is None:
        return {}
    probe = in_axes(files.probe, files.world)
    name = re.sub(r'[.:@/"%]', "_", probe.name)  # A node's name cannot hold these.
    by_rows = [axis[row] for row in range(3) for axis in probe.axes]
    text = f"""\
[gd_scene format=3]

[node name={_literal(name)} type="ReflectionProbe"]
transform = Transform3D({", ".join(map(str, [*by_rows, *probe.position]))})
size = Vector3({", ".join(map(str, probe.size))})
blend_distance = {probe.blend_distance:.6f}
box_projection = {json.dumps(probe.is_box and probe.projection_size is not None)}
"""
    return {f"{files.stem}_probe.tscn": text}


def _literal(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
