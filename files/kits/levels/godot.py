"""A level for Godot: one scene. Godot draws its probes itself, and takes our ambient light."""

from math import degrees, log, pi

import numpy as np

from ....cubemap.arrays import Floats
from ....cubemap.color import linear_to_srgb
from ....cubemap.frames import Frame
from ..godot import PROBE_MARGIN, node_name
from ..godot_compatibility import LAMP_SCRIPT, compatibility_share
from ..godot_text import literal
from ..probes import in_axes
from ..sun import numbers
from .level import BakedProbe, Camera, Lamp, Level, LevelTexts, Scene

_TONE_MAPPINGS = {"soft": 0, "standard": 0, "neutral": 0, "filmic": 2, "agx": 4}
_LAMPS = {"SUN": "DirectionalLight3D", "POINT": "OmniLight3D", "SPOT": "SpotLight3D"}
# A lamp reaches as far as it gives this irradiance.
_FAINTEST = 0.002
# More would leave too few of the curve's steps for dark colours.
_BRIGHTEST = 8.0
# From a lamp to what it lights.
_USUAL_DISTANCE = 2


def texts(level: Level) -> LevelTexts:
    scene, limits = level.scene, []
    resources, nodes = _sky(level)
    nodes += "".join(_probe(n, probe, level.world) for n, probe in enumerate(level.probes))
    if level.probes:
        limits.append("Godot cannot load the probes' pictures; it gets their boxes and mean light")
    if scene:
        resources += f'[ext_resource type="PackedScene" path={literal(scene.model)} id="model"]\n'
        resources += LAMP_SCRIPT + _tone_script(scene)
        nodes += '\n[node name="Model" parent="." instance=ExtResource("model")]\n'
        nodes += "".join(_lamp(n, lamp, level) for n, lamp in enumerate(scene.lamps))
        nodes += _camera(scene.camera, level.world) if scene.camera else ""
        if any(lamp.casts_shadow for lamp in scene.lamps):
            limits.append("In Godot's Compatibility renderer the lamps' strengths are only near")
        if scene.tone_mapping == "neutral":
            limits.append("Godot lacks PBR Neutral, so it clips bright light")
    script = 'script = SubResource("tone")\n' if scene else ""
    root = f'[node name="Level" type="Node3D"]\n{script}'
    text = f"[gd_scene format=3]\n\n{resources}\n{root}\n{nodes}"
    return LevelTexts({f"{level.stem}_level.tscn": text}, limits)


def _sky(level: Level) -> tuple[str, str]:
    """Returns the resource and the node. A sky with a sun or a ground is a scene."""
    if level.has_sun or level.has_ground:
        kind, file = "PackedScene", f"{level.sky}.tscn"
        node = '[node name="Sky" parent="." instance=ExtResource("sky")]\n'
    else:
        kind, file = "Environment", f"{level.sky}.tres"
        node = '[node name="Sky" type="WorldEnvironment" parent="."]\n'
        node += 'environment = ExtResource("sky")\n'
    return f'[ext_resource type="{kind}" path={literal(file)} id="sky"]\n', node


def _soft_curve(white: float) -> str:
    """Returns the lines that dim the picture to fit below 1, and then look our curve up."""
    white = min(white, _BRIGHTEST)
    return f"""\
	# The viewport's own curve, which leaves colours up to 0.5 as they are.
	var curve = Image.create(4096, 1, false, Image.FORMAT_RGBF)
	for x in 4096:
		var light = {white:.3f} * Color((x + 0.5) / 4096, 0, 0).srgb_to_linear().r
		var over = max(2 * light - 1, 0)
		var shoulder = over * (1 + over / {(2 * white - 1) ** 2:.3f}) / (1 + over)
		var shown = min(light, 0.5) + 0.5 * shoulder
		curve.set_pixel(x, 0, Color(shown, shown, shown).linear_to_srgb())
	$Sky.environment.tonemap_exposure /= {white:.3f}
	$Sky.environment.adjustment_enabled = true
	$Sky.environment.adjustment_color_correction = ImageTexture.create_from_image(curve)
"""


def _tone_script(scene: Scene) -> str:
    return f"""
[sub_resource type="GDScript" id="tone"]
script/source = "extends Node3D

func _ready():
	$Sky.environment.tonemap_mode = {_TONE_MAPPINGS[scene.tone_mapping]}
	$Sky.environment.tonemap_exposure = {scene.exposure:.5f}
{_soft_curve(scene.white) if scene.tone_mapping == "soft" else ""}\
	# Blender's matte surfaces follow Lambert's law, which is not Godot's default.
	for each in $Model.find_children('*', 'MeshInstance3D'):
		for surface in each.mesh.get_surface_count():
			var material = each.get_active_material(surface)
			if material is BaseMaterial3D:
				material.diffuse_mode = BaseMaterial3D.DIFFUSE_LAMBERT
				# Godot does not import a specular level of 0.
				if material.roughness == 1 and not material.roughness_texture:
					material.metallic_specular = 0
"
"""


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


def _probe(number: int, probe: BakedProbe, world: Frame) -> str:
    place = in_axes(probe.place, world)
    color, energy = _color(np.array(probe.mean))
    # Twice the usual margin, so that the boxes of two rooms meet in the door between them.
    values = {
        "size": f"Vector3({numbers([each + 2 * PROBE_MARGIN for each in place.size])})",
        "blend_distance": f"{max(place.blend_distance, PROBE_MARGIN / 4):.6f}",
        "box_projection": str(place.is_box and place.projection_size is not None).lower(),
        "enable_shadows": "true",
        "ambient_mode": "2",
        "ambient_color": color,
        "ambient_color_energy": f"{energy:.6f}",
    }
    axes, position = np.transpose(place.axes), np.array(place.position)
    return _node(f"Probe {number} {place.name}", "ReflectionProbe", axes, position, values)


def _lamp(number: int, lamp: Lamp, level: Level) -> str:
    color, strength = _color(np.array(lamp.irradiance))
    direct = strength / pi / (1 if lamp.kind == "SUN" else _USUAL_DISTANCE**2)
    values = {
        "light_color": color,
        "light_energy": f"{strength / pi:.6f}",
        "shadow_enabled": str(lamp.casts_shadow).lower(),
        "script": 'SubResource("lamp")',
        "metadata/compatibility_share": compatibility_share(level.ambient, direct, level.ambient),
    }
    if lamp.kind != "SUN":
        kind, reach = "omni" if lamp.kind == "POINT" else "spot", (strength / _FAINTEST) ** 0.5
        values |= {f"{kind}_range": f"{min(reach, 4096):.3f}", f"{kind}_attenuation": "2.0"}
    if lamp.kind == "SPOT":
        # Both edges are half as bright at the same angle.
        softness = log(1 - max(lamp.blend, 0.01) / 2) / log(0.5)
        values["spot_angle"] = f"{degrees(lamp.cone) / 2:.3f}"
        values["spot_angle_attenuation"] = f"{softness:.5f}"
    return _node(
        f"Lamp {number} {lamp.name}", _LAMPS[lamp.kind], *_pose(lamp.matrix, level.world), values
    )


def _camera(camera: Camera, world: Frame) -> str:
    values = {"current": "true", "near": f"{camera.clip[0]:.6f}", "far": f"{camera.clip[1]:.3f}"}
    if camera.is_orthographic:
        values |= {"projection": "1", "size": f"{camera.extent:.6f}"}
    else:
        values["fov"] = f"{degrees(camera.extent):.4f}"
    return _node("Camera", "Camera3D", *_pose(camera.matrix, world), values)
