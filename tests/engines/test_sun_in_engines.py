"""Exported skies, loaded by the code that they ship: the sun as a lamp, and compact kits."""

import json

import bpy
import numpy as np
import pytest
from mathutils import Vector
from PIL import Image

import scenes
from engines import runners
from engines.conftest import MARKERS, SIZE, Proof
from support import encoded

FLOOR_DEPTH = 3
UP, DOWN = 4, 5


class SunDial(Proof):
    """Under a turned, sunny sky: two matte balls, and a post on a floor that is seen from above."""

    samples = 64

    def __init__(self, folder, sky):
        self.sky = sky
        super().__init__(folder)

    def build(self):
        settings = bpy.context.scene.cubemap_studio
        settings.sky_bundled, settings.sky_strength, settings.sky_rotation = self.sky, 0.5, 1.2
        bpy.ops.cubemap_studio.use_as_world()
        matte = scenes.material(Base_Color=(0.5, 0.5, 0.5), Roughness=1, Specular_IOR_Level=0)
        matte.use_backface_culling = True
        floor = scenes.add("plane", matte, size=8, location=(0, 0, -FLOOR_DEPTH))
        floor.visible_shadow = False
        scenes.add("cylinder", matte, radius=0.08, depth=1.5, location=(0, 0, 0.75 - FLOOR_DEPTH))
        for x in (0.6, -0.6):
            scenes.add("uv_sphere", matte, True, radius=0.3, location=(x, 0, 0))
        for obj in bpy.context.scene.objects:  # No engine bounces light.
            obj.visible_diffuse = obj.visible_glossy = False
        add_markers()


class Ground(Proof):
    """The sky's ground, seen from half the height of the tripod, as our viewport shows it."""

    HEIGHT = 1

    def build(self):
        scene, settings = bpy.context.scene, bpy.context.scene.cubemap_studio
        settings.sky_bundled, settings.sky_strength, settings.sky_rotation = "CITY", 0.6, 1.2
        settings.sky_ground, settings.sky_ground_height, settings.sky_ground_radius = True, 2, 30
        settings.tone_mapping, scene.view_settings.view_transform = "SCENE", "Standard"
        for x in (3, -3):  # model-viewer sizes its ground by the model.
            scenes.add("cube", scenes.material(), size=0.01, location=(x, 0, 0.005))
        add_markers()

    def expected_view(self, ahead, up):
        self.camera(ahead, up).location.z = self.HEIGHT
        return encoded(scenes.preview(SIZE, 4))


def add_markers():
    for number, (ahead, up) in enumerate(MARKERS):
        for name, place in (("ahead", Vector(ahead)), ("above", Vector(ahead) + Vector(up))):
            bpy.ops.object.empty_add(location=place)
            bpy.context.object.name = f"{name}{number}"


def exported(proof, target, name, **options):
    proof.open()
    name = f"{target}-{name}"
    bpy.ops.cubemap_studio.export_sky(
        target=target.upper(), folder=str(proof.folder), stem=name, kit=True, **options
    )
    return {"name": name, "kind": "kit", "way": "kit"}


def views_of(proof, target, case, tmp_path, node_modules):
    if target.startswith("godot"):
        driver = "opengl3" if target.endswith("compatibility") else "vulkan"
        pictures = runners.in_godot(proof.folder, tmp_path, [case], driver)
    elif target == "bevy":
        pictures = runners.in_bevy(proof.folder, tmp_path, [case])
    else:
        pictures = runners.in_chromium(proof.folder, node_modules, target, [case])
    views = np.array(pictures[case["name"]])
    return encoded((views / 255) ** 2.2) if target == "babylon" else views


def save_sheet(proof, views, name):
    sheet = np.vstack([np.hstack(each) for each in (proof.expected, views)])
    Image.fromarray(sheet.astype(np.uint8)).save(proof.folder / f"sheet-{name}.png")


def linear(views):
    values = np.asarray(views) / 255
    return np.where(values < 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4).mean(-1)


def measured(views):
    """Returns the light on the balls and on the floor, and the heading of the post's shadow."""
    centres = (np.arange(SIZE) + 0.5) * 2 / SIZE - 1
    places, light = centres - 1j * centres[:, None], linear(views)
    in_ring = (abs(places) * FLOOR_DEPTH > 0.4) & (abs(places) * FLOOR_DEPTH < 1.2)
    floor = np.median(light[DOWN][in_ring])
    darkness = (1 - light[DOWN][in_ring] / floor).clip(0)
    assert darkness.max() > 0.15, "there is no shadow"
    shadow = (darkness - darkness.max() / 4).clip(0) @ places[in_ring]
    return light[:2, abs(places) < 0.5].mean(), floor, shadow


@pytest.fixture(scope="module", params=["SUNRISE", "CITY"])
def dial(request, addon, tmp_path_factory):
    return SunDial(tmp_path_factory.mktemp(request.param), request.param)


def added_by_burley(sun):
    """Returns what Burley's diffuse law adds to Lambert's on the floor, as seen from above."""
    height = sun["direction"][1]
    at_grazing = 0.5 + 2 * (1 + height) / 2
    lambert = 0.5 * np.mean(sun["irradiance"]) * height / np.pi
    return lambert * (at_grazing - 1) * (1 - height) ** 5


def judge_sun(dial, target, tmp_path, node_modules):
    """Judges the floor and the shadow, and returns the balls' light over that in Cycles."""
    case = exported(dial, target.split("-")[0], "sun", sun=True, overwrite=True)
    views = views_of(dial, target, case, tmp_path, node_modules)
    save_sheet(dial, views, target)
    balls, floor, turn = np.divide(measured(views), measured(dial.expected))
    if target == "bevy":
        figures = json.loads((dial.folder / f"{case['name']}_sun.json").read_text())["sun"]
        floor /= 1 + added_by_burley(figures) / measured(dial.expected)[1]
    degrees = np.degrees(np.angle(turn))
    print(f"\n{target}, {dial.sky}: balls {balls.real:.3f}, floor {floor.real:.3f}, {degrees:.2f}")
    assert abs(degrees) < 1
    assert abs(floor - 1) < 0.05
    return balls.real


@pytest.mark.parametrize("target", ["threejs", "babylon", "playcanvas", "filament"])
def test_the_sun_in_chromium(dial, target, tmp_path, node_modules):
    assert abs(judge_sun(dial, target, tmp_path, node_modules) - 1) < 0.05


@pytest.mark.parametrize("target", ["godot", "bevy"])
def test_the_sun_in_other_engines(dial, target, tmp_path, node_modules):
    assert abs(judge_sun(dial, target, tmp_path, node_modules) - 1) < 0.05


def test_the_sun_in_godots_compatibility_renderer(dial, tmp_path, node_modules):
    """It adds the lamp in sRGB, so one strength suits the floor or the balls, but not both."""
    assert 0.8 < judge_sun(dial, "godot-compatibility", tmp_path, node_modules) < 1.1


def test_the_sky_in_godots_compatibility_renderer(balls, tmp_path, node_modules):
    case = exported(balls, "godot", "web", compact=True)
    views = views_of(balls, "godot-compatibility", case, tmp_path, node_modules)
    from_cycles = balls.on_balls(views, balls.expected)
    print(f"\nCompatibility: balls {from_cycles}, sky {balls.on_sky(views):.1f}")
    assert balls.on_sky(views) < 3
    assert from_cycles[[0, 5]].max() < 15


@pytest.mark.parametrize("compact", [False, True])
def test_model_viewer_in_chromium(balls, compact, tmp_path, node_modules):
    case = exported(balls, "model-viewer", f"compact-{compact}", compact=compact)
    views = views_of(balls, "model-viewer", case, tmp_path, node_modules)
    save_sheet(balls, views, case["name"])
    from_cycles = balls.on_balls(views, balls.expected)
    print(f"\nmodel-viewer: balls {from_cycles}, sky {balls.on_sky(views):.1f}")
    assert balls.on_sky(views) < 3
    assert from_cycles[[0, 5]].max() < 15


@pytest.fixture(scope="module")
def ground(addon, tmp_path_factory):
    return Ground(tmp_path_factory.mktemp("ground"))


@pytest.mark.parametrize("target", ["playcanvas", "model-viewer", "godot-compatibility"])
def test_the_ground_and_its_dome(ground, target, tmp_path, node_modules):
    case = exported(ground, target.removesuffix("-compatibility"), "ground", sun=False)
    views = views_of(ground, target, case | {"height": ground.HEIGHT}, tmp_path, node_modules)
    save_sheet(ground, views, target)
    distance = abs(views - ground.expected)[[UP, DOWN]].mean(axis=(1, 2, 3)).max()
    print(f"\n{target}: ground {distance:.1f}")
    assert distance < 3


def test_godots_dome_meets_its_ground_at_the_horizon(ground, tmp_path, node_modules):
    case = exported(ground, "godot", "horizon", sun=False)
    views = views_of(ground, "godot", case | {"height": ground.HEIGHT}, tmp_path, node_modules)
    distance = abs(views - ground.expected).mean(axis=(1, 2, 3)).max()
    print(f"\ngodot: ground {distance:.1f}")
    assert distance < 3


def judge_compact(balls, target, tmp_path_factory, node_modules):
    full, compact = (
        views_of(
            balls,
            target,
            exported(balls, target, name, compact=name == "compact"),
            tmp_path_factory.mktemp(name),
            node_modules,
        )
        for name in ("full", "compact")
    )
    print(f"\n{target}: balls {balls.on_balls(full, compact)}, sky {balls.on_sky(compact):.1f}")
    assert balls.on_balls(full, compact).max() <= 3
    assert balls.on_sky(compact) < 3


@pytest.mark.parametrize("target", ["threejs", "babylon"])
def test_a_compact_kit_in_chromium(balls, target, tmp_path_factory, node_modules):
    judge_compact(balls, target, tmp_path_factory, node_modules)


def test_a_compact_kit_in_godot(balls, tmp_path_factory, node_modules):
    judge_compact(balls, "godot", tmp_path_factory, node_modules)
