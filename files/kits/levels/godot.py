"""A level for Godot: one scene. Godot draws its probes itself, and takes our ambient light."""

from math import acos, degrees, log, pi, tan

import numpy as np

from ....cubemap.arrays import Floats
from ....cubemap.color import linear_to_srgb
from ....cubemap.frames import Frame
from .. import godot_text
from ..godot import PROBE_MARGIN
from ..godot_compatibility import lamp_script, lamp_share
from ..godot_text import embedded, external, import_settings, node_name, shader_material
from ..probes import in_axes
from ..source import code
from ..sun import numbers
from .level import BakedProbe, Camera, Lamp, Level, LevelTexts, Scene

_LAMPS = {"SUN": "DirectionalLight3D", "POINT": "OmniLight3D", "SPOT": "SpotLight3D"}
# A lamp reaches as far as it gives this irradiance.
_FAINTEST = 0.002
# From a lamp to what it lights.
_USUAL_DISTANCE = 2
_QUAD = '\n[sub_resource type="QuadMesh" id="quad"]\n'


def texts(level: Level) -> LevelTexts:
    scene, limits, root = level.scene, [], '[node name="Level" type="Node3D"]\n'
    resources, nodes = _sky(level)
    nodes += "".join(_probe(n, probe, level) for n, probe in enumerate(level.probes))
    files: dict[str, str] = {}
    if level.probes and not (scene and scene.lightmap):
        limits.append("Godot cannot load the probes' pictures; it gets their boxes and mean light")
    if scene:
        script = f"{level.stem}_level.gd"
        files = {script: code("godot/level.gd")} | _import_settings(scene)
        own = {
            "script": ("Script", script),
            "lightmap": scene.lightmap and ("CompressedTexture2DArray", scene.lightmap.name),
            "look": scene.look and ("Texture2D", scene.look),
        }
        for name, resource in own.items():
            resources += external(*resource, name) if resource else ""
            root += f'{name} = ExtResource("{name}")\n' if resource else ""
        resources += external("PackedScene", scene.model, "model") + lamp_script()
        for name in ("glass", "outline"):
            resources += embedded(name, code(f"godot/{name}.gdshader"))
            root += f'{name} = SubResource("{name}")\n'
        resources += embedded("glow", code("godot/panel.gdshader")) + _QUAD
        resources += shader_material("panel", "glow")
        root += f"exposure = {scene.exposure:.5f}\n"
        nodes += '\n[node name="Model" parent="." instance=ExtResource("model")]\n'
        nodes += "".join(_lamp(n, lamp, level) for n, lamp in enumerate(scene.lamps))
        nodes += _camera(scene.camera, level.world) if scene.camera else ""
        if any(lamp.casts_shadow and lamp.kind != "AREA" for lamp in scene.lamps):
            limits.append("In Godot's Compatibility renderer the lamps' strengths are approximate")
        if mirrors := scene.mirrors:
            limits.append(f"Godot has no flat mirrors. These get a box probe or the sky: {mirrors}")
    text = f"[gd_scene format=3]\n\n{resources}\n{root}\n{nodes}"
    return LevelTexts({f"{level.stem}_level.tscn": text} | files, limits)


def _import_settings(scene: Scene) -> dict[str, str]:
    files = {f"{scene.look}.import": godot_text.PLAIN_IMPORT} if scene.look else {}
    if scene.lightmap:
        one_slice = "slices/horizontal=1", "slices/vertical=1"
        settings = "compress/mode=3", "mipmaps/generate=false", *one_slice
        array = import_settings("2d_array_texture", "CompressedTexture2DArray", *settings)
        files[f"{scene.lightmap.name}.import"] = array
    return files


def _sky(level: Level) -> tuple[str, str]:
    """Returns the resource and the node. A sky with a sun or a ground is a scene."""
    if level.sun or level.has_ground:
        node = '[node name="Sky" parent="." instance=ExtResource("sky")]\n'
        return external("PackedScene", f"{level.sky}.tscn", "sky"), node
    node = '[node name="Sky" type="WorldEnvironment" parent="."]\n'
    node += 'environment = ExtResource("sky")\n'
    return external("Environment", f"{level.sky}.tres", "sky"), node


def _node(name: str, kind: str, axes: Floats, position: Floats, values: dict[str, str]) -> str:
    """`axes` are columns."""
    transform = f"Transform3D({numbers([*axes.ravel(), *position])})"
    lines = (f"{key} = {value}\n" for key, value in ({"transform": transform} | values).items())
    return f'\n[node name={node_name(name)} type="{kind}" parent="."]\n{"".join(lines)}'


def _pose(matrix: Floats, world: Frame) -> tuple[Floats, Floats]:
    """Lamps and cameras look along their own -Z in both programs."""
    turned = world.matrix @ matrix[:3]
    return turned[:, :3] / np.linalg.norm(turned[:, :3], axis=0).clip(1e-12), turned[:, 3]


def _color(light: Floats) -> tuple[str, float]:
    """Returns a colour as Godot stores it, and what it is to be multiplied by."""
    peak = max(float(light.max()), 1e-9)
    return f"Color({numbers(linear_to_srgb(light.clip(0) / peak).tolist())}, 1)", peak


def _probe(number: int, probe: BakedProbe, level: Level) -> str:
    place = in_axes(probe.place, level.world)
    color, energy = _color(np.array(probe.mean))
    # Twice the usual margin, so that the boxes of two rooms meet in the door between them.
    values = {
        "size": f"Vector3({numbers([side + 2 * PROBE_MARGIN for side in place.size])})",
        "blend_distance": f"{max(place.blend_distance, PROBE_MARGIN / 4):.6f}",
        "box_projection": str(place.is_box and place.projection_size is not None).lower(),
        "enable_shadows": "true",
        "ambient_mode": "2",
        "ambient_color": color,
        "ambient_color_energy": f"{energy:.6f}",
    }
    if level.scene and place.projection_size is None:  # An object's own: see code/godot/level.gd.
        values |= {"cull_mask": "5", "reflection_mask": "2", "max_distance": "4096.0"}
    axes, position = np.transpose(place.axes), np.array(place.position)
    return _node(f"Probe {number} {place.name}", "ReflectionProbe", axes, position, values)


def _panel(name: str, lamp: Lamp, world: Frame) -> str:
    axes, position = np.split(world.matrix @ lamp.matrix, [3], axis=1)
    radiance = np.divide(lamp.irradiance, max(abs(np.linalg.det(axes)), 1e-9))
    values = {"mesh": 'SubResource("quad")', "material_override": 'SubResource("panel")'}
    values["instance_shader_parameters/radiance"] = f"Vector3({numbers(radiance.tolist())})"
    return _node(name, "MeshInstance3D", axes, position[:, 0], values | {"cast_shadow": "0"})


def _lamp(number: int, lamp: Lamp, level: Level) -> str:
    if lamp.kind == "AREA":
        return _panel(f"Lamp {number} {lamp.name}", lamp, level.world)
    color, strength = _color(np.array(lamp.irradiance))
    direct = strength / pi / (1 if lamp.kind == "SUN" else _USUAL_DISTANCE**2)
    values = {
        "light_color": color,
        "light_energy": f"{strength / pi:.6f}",
        "shadow_enabled": str(lamp.casts_shadow).lower(),
        "script": 'SubResource("lamp")',
        "metadata/compatibility_share": lamp_share(level.ambient, direct, level.ambient),
    }
    if lamp.kind != "SUN":
        kind, reach = "omni" if lamp.kind == "POINT" else "spot", (strength / _FAINTEST) ** 0.5
        values |= {f"{kind}_range": f"{min(reach, 4096):.3f}", f"{kind}_attenuation": "2.0"}
    if lamp.kind == "SPOT":
        # Both edges are half as bright at the same angle.
        outer, inner = lamp.cone
        softness = log(1 - max((inner - outer) / (1 - outer), 0.01) / 2) / log(0.5)
        values["spot_angle"] = f"{degrees(acos(outer)):.3f}"
        values["spot_angle_attenuation"] = f"{softness:.5f}"
    axes, position = _pose(lamp.matrix, level.world)
    return _node(f"Lamp {number} {lamp.name}", _LAMPS[lamp.kind], axes, position, values)


def _camera(camera: Camera, world: Frame) -> str:
    values = {"current": "true", "near": f"{camera.clip[0]:.6f}", "far": f"{camera.clip[1]:.3f}"}
    if camera.is_orthographic:
        values |= {"projection": "1", "size": f"{camera.extent:.6f}"}
    elif any(camera.shift):
        half = camera.clip[0] * tan(camera.extent / 2)
        values |= {"projection": "2", "size": f"{2 * half:.6f}"}
        values["frustum_offset"] = f"Vector2({numbers([half * part for part in camera.shift])})"
    else:
        values["fov"] = f"{degrees(camera.extent):.4f}"
    return _node("Camera", "Camera3D", *_pose(camera.matrix, world), values)
