"""Levels, run by the page or the scene that they ship, beside our preview from the same camera."""

import bpy
import levels
import numpy as np
import pytest
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector
from PIL import Image

import scenes
from engines.runners import level_in_chromium, run_godot
from node_graphs import Graph
from support import load_8bit

SIZE = 240, 160
ENGINES = [
    pytest.param("threejs", id="threejs-chromium"),
    pytest.param("babylon", id="babylon-chromium"),
]


class Shipped:
    def __init__(self, folder, build):
        self.folder = folder
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        scene = bpy.context.scene
        scene.cubemap_studio.enabled, scene.cubemap_studio.lighting = True, "SCENE"
        scene.render.resolution_x, scene.render.resolution_y = SIZE
        build(folder, scene.cubemap_studio)
        bpy.ops.cubemap_studio.save_preview(filepath=str(folder / "ours.png"), samples=8)
        self.ours = load_8bit(folder / "ours.png")
        bpy.ops.wm.save_as_mainfile(filepath=str(folder / "level.blend"))

    def seen_in(self, target, node_modules):
        bpy.ops.wm.open_mainfile(filepath=str(self.folder / "level.blend"))
        scene, out = bpy.context.scene, self.folder / target
        scene.cycles.use_denoising, bake = False, scene.cubemap_studio.bake
        bake.engine, bake.size, bake.samples, bake.target = "CYCLES", 64, 32, target.upper()
        bake.folder, bake.name, bake.kit, bake.with_scene = str(out), "a", True, True
        bpy.ops.cubemap_studio.bake()
        seen = in_godot(out) if target == "godot" else level_in_chromium(out, node_modules, SIZE)
        pair = np.hstack([self.ours, seen]).astype(np.uint8)
        Image.fromarray(pair).save(self.folder / f"pair-{target}.png")
        return seen


def in_godot(project):
    run_godot(project, "godot_level.gd")
    return load_8bit(project / "seen.png")


def light_at(picture, point):
    """Returns the linear colour of 3 by 3 pixels round a point of the open scene."""
    scene = bpy.context.scene
    x, y, _ = world_to_camera_view(scene, scene.camera, Vector(point))
    x, y = int(x * SIZE[0]), int((1 - y) * SIZE[1])
    return ((picture[y - 1 : y + 2, x - 1 : x + 2].mean(axis=(0, 1)) / 255 + 0.055) / 1.055) ** 2.4


def yard(_folder, settings):
    levels.yard()
    settings.sky_bundled, settings.sky_rotation, settings.sky_strength = "CITY", np.radians(70), 0.6


def rooms(_folder, _settings):
    levels.three_rooms()
    for x in (-4, 0, 4):
        bpy.context.scene.cursor.location = x, 0, 1.4
        bpy.ops.cubemap_studio.add_probe()


def lamps(folder, _settings):
    scenes.sky(folder, 0)
    scenes.add("plane", levels.matte(0.5), size=12)
    levels.lamp("POINT", (-2, 0, 1.5), energy=50, shadow_soft_size=0.01)
    levels.lamp("SPOT", (2, 0, 2), energy=90, spot_size=1.2, spot_blend=0.3, shadow_soft_size=0.01)
    scenes.camera((0, -5, 7), lens=35)


def on_the_ground(_folder, settings):
    settings.sky_bundled, settings.sky_strength, settings.sky_ground = "CITY", 0.6, True
    scenes.add("cylinder", levels.matte((0.6, 0.2, 0.1)), radius=0.2, depth=1, location=(0, 0, 0.5))
    scenes.camera((1, -3, 1.8), (0, 0, 0.3), lens=30)


def from_above(_folder, settings):
    """Bright colours in older shaders, under a camera that looks straight down."""
    settings.sky_bundled = "CITY"
    for place, color in (((0, 0, 0), (0.1, 0.8, 0.2)), ((2, 1, 0.5), (0.9, 0.3, 0.1))):
        g = Graph()
        scenes.add(
            "plane", g.show(g("BsdfDiffuse", color)), location=place, size=30 - 54 * place[2]
        )
    scenes.camera((0, 0, 12)).rotation_euler = 0, 0, 0.4


def shipped(build):
    @pytest.fixture(scope="module")
    def fixture(addon, tmp_path_factory):
        return Shipped(tmp_path_factory.mktemp(build.__name__), build)

    return fixture


outdoors, indoors, lamplit, grounded, mapped = map(
    shipped, (yard, rooms, lamps, on_the_ground, from_above)
)


@pytest.mark.parametrize("target", [*ENGINES, "godot"])
def test_a_yard_under_a_turned_sun(outdoors, target, node_modules):
    distance = abs(outdoors.seen_in(target, node_modules) - outdoors.ours).mean()
    print(f"\n{target}: yard {distance:.1f}")
    assert distance < 12


@pytest.mark.parametrize("target", [*ENGINES, "godot"])
def test_three_rooms(indoors, target, node_modules):
    seen = indoors.seen_in(target, node_modules)
    walls = (-2.6, 2, 1.8), (-2.08, 1.3, 2), (-2.08, -1.2, 1.2), (-3, -0.8, 0), (1.92, 0.75, 1.6)
    ratios = [light_at(seen, each).sum() / light_at(indoors.ours, each).sum() for each in walls]
    print(f"\n{target}: rooms {np.round(ratios, 2)}, {abs(seen - indoors.ours).mean():.1f}")
    assert 1 / 1.5 < min(ratios) <= max(ratios) < 1.5
    ball = [light_at(seen, (-3.3, 1.1 + y, 1.05 + z)) for y in (-0.2, 0.2) for z in (-0.1, 0.1)]
    assert np.sum(ball, axis=0).argmax() == 0  # It shows its own, red room.


@pytest.mark.parametrize("target", [*ENGINES, "godot"])
def test_a_point_lamp_and_a_spot(lamplit, target, node_modules):
    seen = lamplit.seen_in(target, node_modules)
    places = (-2, 0, 0), (-3, 1, 0), (2, 0, 0), (2.5, 0.4, 0)
    ratios = [light_at(seen, each).sum() / light_at(lamplit.ours, each).sum() for each in places]
    print(f"\n{target}: lamps {np.round(ratios, 2)}")
    assert ratios == pytest.approx(4 * [1], abs=0.1)


@pytest.mark.parametrize("target", [*ENGINES, "godot"])
def test_a_thing_stands_on_the_ground(grounded, target, node_modules):
    distance = abs(grounded.seen_in(target, node_modules) - grounded.ours).mean()
    print(f"\n{target}: ground {distance:.1f}")
    assert distance < 12


@pytest.mark.parametrize("target", [*ENGINES, "godot"])
def test_a_map_from_above(mapped, target, node_modules):
    distance = abs(mapped.seen_in(target, node_modules) - mapped.ours).mean()
    print(f"\n{target}: map {distance:.1f}")
    assert distance < 6
