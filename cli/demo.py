"""The sample scene: one of everything that the add-on draws, on a terrace at sunset."""

from collections.abc import Mapping, Sequence
from math import pi, radians
from typing import cast

import bpy
import numpy as np
from bpy.types import Image
from mathutils import Vector

from ..blender_types import required
from ..cubemap.color import linear_to_srgb
from ..scene.materials.editing import MaterialGraph, Value
from ..settings import settings_of

_TERRACE_RADIUS = 5.5
_SKY_ROTATION = radians(62)


def build_demo() -> bpy.types.Scene:
    """Replaces the open file."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = required(bpy.context.scene)
    furnish(scene)
    return scene


def furnish(scene: bpy.types.Scene) -> None:
    bpy.data.batch_remove(scene.objects)
    _add_terrace()
    _add_shiny_things()
    _add_clear_things()
    _add_camera_and_sun(scene)
    for obj in scene.objects:
        obj.select_set(False)

    settings = settings_of(scene)
    settings.enabled, settings.lighting, settings.sky_rotation = True, "SCENE", _SKY_ROTATION
    settings.sky_bundled, settings.sky_strength = "SUNSET", 0.7
    bpy.ops.cubemap_studio.use_as_world()  # type: ignore[attr-defined]
    scene.cursor.location = (0, -4.2, 1.7)  # Where a visitor would stand.
    scene.render.engine = "CYCLES"  # type: ignore[assignment]
    required(scene.cycles).use_denoising = True
    settings.bake.size, settings.bake.samples, settings.bake.as_shown = 256, 16, True
    _look_through_camera()


def _look_through_camera() -> None:
    areas = (area for screen in bpy.data.screens for area in screen.areas)
    for space in (area.spaces[0] for area in areas if area.type == "VIEW_3D"):
        viewport = cast(bpy.types.SpaceView3D, space)
        view = required(viewport.region_3d)
        view.view_perspective, view.view_camera_zoom = "CAMERA", 25
        # The grid would flicker through the terrace.
        overlay = viewport.overlay
        overlay.show_floor = overlay.show_axis_x = overlay.show_axis_y = False


def _add_terrace() -> None:
    stone = _material("Stone", {"Roughness": 0.7}, _image("Tiles", _tiles(1024)))
    _add(
        "Terrace", "circle", stone, (0, 0, 0), vertices=96, radius=_TERRACE_RADIUS, fill_type="NGON"
    )
    water = _metal("Pool", (0.25, 0.4, 0.45, 1), roughness=0)
    _add("Pool", "circle", water, (0.25, -1.7, 0.01), vertices=64, radius=1.45, fill_type="NGON")
    marble = _marble()
    _add("Plinth", "cylinder", marble, (-2.5, -0.2, 0.3), vertices=8, radius=0.85, depth=0.6)
    for angle in np.radians((28, 56, 124, 152)):
        place = 4.9 * np.cos(angle), 4.9 * np.sin(angle), 2.5
        _add("Column", "cylinder", marble, place, vertices=16, radius=0.27, depth=5)
    bronze = _metal("Bronze", (0.5, 0.3, 0.15, 1), roughness=0.4)
    rim = {"major_radius": _TERRACE_RADIUS, "minor_radius": 0.12, "major_segments": 96}
    _mesh_of(_add("Rim", "torus", bronze, (0, 0, 0), **rim)).shade_smooth()

    leaves = _material("Leaves", {"Roughness": 0.6}, _image("Frond", _frond(256)), cut_out=True)
    plant = _add("Plant", "plane", leaves, (-4.1, 1.2, 1.15), size=2.3, rotation=(pi / 2, 0, 0.2))
    # Red at the top says what sways in the wind.
    reds = [(corner.co.y > 0, 0, 0, 1) for corner in _mesh_of(plant).vertices]
    weights = _mesh_of(plant).color_attributes.new("Wind", "FLOAT_COLOR", "POINT")
    weights.data.foreach_set("color", np.ravel(reds))  # type: ignore[attr-defined]
    crossing = plant.copy()
    crossing.rotation_euler.z = 0.2 + pi / 2
    required(bpy.context.scene).collection.objects.link(crossing)


def _add_shiny_things() -> None:
    ball = {"segments": 64, "ring_count": 32}
    chrome = _metal("Chrome", (0.95, 0.95, 0.95, 1), roughness=0)
    mirror = _add("Chrome", "uv_sphere", chrome, (-0.3, 1.5, 1.15), radius=1.15, **ball)

    gold = _metal("Gold", (1, 0.7, 0.28, 1), roughness=0.28)
    turn = radians(-35), 0, radians(28)
    monkey = _add("Monkey", "monkey", gold, (-2.5, -0.2, 1.02), size=1.7, rotation=turn)
    cast(bpy.types.SubsurfModifier, monkey.modifiers.new("Smooth", "SUBSURF")).levels = 2
    settings_of(monkey).outline, settings_of(monkey).outline_color = True, (0.05, 0.8, 1)

    clear: dict[str, Value] = {"Base Color": (1, 1, 1, 1), "Transmission Weight": 1, "Roughness": 0}
    crystal = _material("Glass", clear)
    glass = _add("Glass", "uv_sphere", crystal, (1.15, -1.25, 0.7), radius=0.7, **ball)
    for rounded in (mirror, monkey, glass):
        _mesh_of(rounded).shade_smooth()
    ruby = _material("Ruby", clear | {"Base Color": (1, 0.12, 0.2, 1), "IOR": 1.77})
    gem = _add("Gem", "ico_sphere", ruby, (-0.45, -1.75, 0.34), radius=0.42, subdivisions=1)
    gem.rotation_euler = 0.65, 0, 0.3


def _add_clear_things() -> None:
    colors = (0.9, 0.1, 0.1, 1), (0.1, 0.8, 0.3, 1), (0.1, 0.3, 1, 1)
    for number, color in enumerate(colors):
        glow: dict[str, Value] = {"Emission Color": color, "Emission Strength": 0.15}
        tinted = _material("Pane", glow | {"Base Color": color, "Alpha": 0.45})
        turn = pi / 2, 0, 0.6 + number * pi / 3
        _add("Panes", "plane", tinted, (3, 1.2, 1), size=2, rotation=turn)


def _add_camera_and_sun(scene: bpy.types.Scene) -> None:
    rotation = radians(60), 0, radians(112)
    bpy.ops.object.light_add(type="SUN", location=(5, -5, 6), rotation=rotation)
    sun = cast(bpy.types.SunLight, _added().data)
    sun.energy, sun.color = 5, (1, 0.8, 0.58)
    location = Vector((0.5, -9.6, 2.7))
    ahead = (Vector((0, 0, 0.95)) - location).to_track_quat("-Z", "Y")
    bpy.ops.object.camera_add(location=location, rotation=ahead.to_euler())
    scene.camera = _added()
    cast(bpy.types.Camera, _added().data).lens = 36
    scene.render.resolution_x, scene.render.resolution_y = 960, 540


def _added() -> bpy.types.Object:
    return required(required(bpy.context.view_layer).objects.active)


def _mesh_of(obj: bpy.types.Object) -> bpy.types.Mesh:
    return cast(bpy.types.Mesh, obj.data)


def _add(
    name: str, kind: str, material: bpy.types.Material, place: Sequence[float], **options: object
) -> bpy.types.Object:
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(location=place, **options)
    added = _added()
    added.name = name
    _mesh_of(added).materials.append(material)
    return added


def _material(
    name: str, inputs: Mapping[str, Value], image: Image | None = None, cut_out: bool = False
) -> bpy.types.Material:
    graph = MaterialGraph(bpy.data.materials.new(name))
    principled = graph.principled(graph.outputs()[0].inputs["Surface"])
    graph.set(principled, inputs)
    if image:
        color = graph.image(image)
        graph.set(principled, {"Base Color": color})
        if cut_out:
            graph.set(principled, {"Alpha": required(color.node).outputs["Alpha"]})
            settings_of(graph.material).surface = "CUTOUT"
    return graph.material


def _metal(name: str, color: tuple[float, ...], roughness: float) -> bpy.types.Material:
    return _material(name, {"Base Color": color, "Metallic": 1, "Roughness": roughness})


def _marble() -> bpy.types.Material:
    """Procedural, as the viewport compiles any graph."""
    material = _material("Marble", {"Roughness": 0.45})
    graph = MaterialGraph(material)
    place = required(graph.add("NewGeometry").node).outputs["Position"]
    veins = graph.add("TexWave", place, 0.35, 14.0, 5.0, 2.2, 0.62)
    lightness = graph.math("POWER", veins, 0.3)
    colors = graph.add("MixRGB", lightness, (0.1, 0.16, 0.17, 1), (0.75, 0.72, 0.66, 1))
    graph.set(graph.principled(graph.outputs()[0].inputs["Surface"]), {"Base Color": colors})
    return material


def _image(name: str, linear: np.ndarray) -> Image:
    image = bpy.data.images.new(name, len(linear), len(linear), alpha=True)
    pixels = np.dstack([linear_to_srgb(linear[..., :3]), linear[..., 3]])
    image.pixels.foreach_set(pixels.astype(np.float32).ravel())  # type: ignore[attr-defined]
    image.pack()
    return image


def _tiles(size: int) -> np.ndarray:
    x, y = np.meshgrid(*2 * [np.linspace(-1, 1, size) * _TERRACE_RADIUS])
    u, v = (x + y) * 0.8, (x - y) * 0.8
    is_light = (np.floor(u) + np.floor(v)) % 2 == 0
    to_joint = np.minimum(abs(u - u.round()), abs(v - v.round()))
    colour = np.where(is_light[..., None], (0.5, 0.4, 0.28), (0.2, 0.11, 0.07))
    shade = 0.55 + 0.45 * (to_joint / 0.025).clip(0, 1)
    return np.dstack([colour * shade[..., None], np.ones_like(x)])


def _frond(size: int) -> np.ndarray:
    """A fan of pointed leaves."""
    x, y = np.meshgrid(np.linspace(-0.5, 0.5, size), np.linspace(0, 1, size))
    angle, reach = np.arctan2(x, y) * (1.25 - 0.6 * np.hypot(x, y)), np.hypot(x, y)
    leaf = (angle / 0.17).round()
    along = reach / (0.98 - 0.11 * abs(leaf)).clip(0.01)
    off_rib = abs(angle - 0.17 * leaf) / 0.085
    alpha = ((0.9 * (1 - along**3) - off_rib) * 6 + 0.5).clip(0, 1) * (abs(leaf) <= 4)
    green = np.multiply.outer(0.35 + along.clip(0, 1) - 0.3 * off_rib, (0.12, 0.4, 0.06))
    return np.dstack([green, alpha])
