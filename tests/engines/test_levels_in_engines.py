"""Levels, run by the page or the scene that they ship, beside Cycles from the same camera."""

import bpy
import levels
import numpy as np
import pytest
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector
from PIL import Image

import scenes
from cubemap_studio.cli.demo import build_demo
from engines.runners import level_in_chromium, resave_in_godots_editor, run_godot
from node_graphs import Graph
from shipping import ship
from support import direction_faces, load_8bit, save_faces

SIZE = 240, 160
ENGINES = [
    pytest.param("threejs", id="threejs-chromium"),
    pytest.param("babylon", id="babylon-chromium"),
    "godot",
]


class Shipped:
    """A scene that uses the add-on's own look is judged by our preview."""

    def __init__(self, folder, build):
        self.folder = folder
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        build(folder, bpy.context.scene.cubemap_studio)
        scene, path = bpy.context.scene, str(folder / "ours.png")
        scene.render.resolution_x, scene.render.resolution_y = SIZE
        scene.render.resolution_percentage, scene.render.filepath = 100, path
        if scene.cubemap_studio.enabled:
            bpy.ops.cubemap_studio.save_preview(filepath=path, samples=8)
        else:
            scene.render.engine, scene.cycles.samples = "CYCLES", 48
            bpy.ops.render.render(write_still=True)
        self.ours = load_8bit(path)[..., :3]
        bpy.ops.wm.save_as_mainfile(filepath=str(folder / "level.blend"))

    def seen_in(self, target, node_modules, lightmap_size=128):
        bpy.ops.wm.open_mainfile(filepath=str(self.folder / "level.blend"))
        scene, out = bpy.context.scene, self.folder / target
        scene.cycles.use_denoising, bake = False, scene.cubemap_studio.bake
        bake.engine, bake.size, bake.samples, bake.target = "CYCLES", 64, 48, target.upper()
        bake.folder, bake.name, bake.with_scene = str(out), "a", True
        bake.lightmap_size = lightmap_size
        bpy.ops.cubemap_studio.bake()
        seen = in_godot(out) if target == "godot" else level_in_chromium(out, node_modules, SIZE)
        pair = np.hstack([self.ours, seen[..., :3]]).astype(np.uint8)
        Image.fromarray(pair).save(self.folder / f"pair-{target}.png")
        return seen[..., :3]

    def distance_in(self, target, node_modules, **options):
        distance = abs(self.seen_in(target, node_modules, **options) - self.ours).mean()
        print(f"\n{self.folder.name} in {target}: {distance:.1f}")
        return distance


def in_godot(project, driver="vulkan"):
    run_godot(project, "godot_level.gd", driver)
    return load_8bit(project / "seen.png")


def light_at(picture, point):
    """Returns the linear colour of 3 by 3 pixels round a point of the open scene."""
    scene = bpy.context.scene
    x, y, _ = world_to_camera_view(scene, scene.camera, Vector(point))
    x, y = int(x * SIZE[0]), int((1 - y) * SIZE[1])
    return ((picture[y - 1 : y + 2, x - 1 : x + 2].mean(axis=(0, 1)) / 255 + 0.055) / 1.055) ** 2.4


def yard(_folder, _settings):
    levels.yard()
    scenes.panorama_world(scenes.bundled("city"))


def room(_folder, _settings):
    levels.room()
    scenes.panorama_world(scenes.bundled("forest"))


def glossy_room(folder, settings):
    room(folder, settings)
    for material in bpy.data.materials:
        material.node_tree.nodes["Principled BSDF"].inputs["Roughness"].default_value = 0.25


def inside_out(_folder, _settings):
    """A floor whose normals point down, under a sun and a point lamp."""
    scenes.flat_world(0.02)
    scenes.add("plane", levels.matte(0.5), size=12).data.flip_normals()
    levels.block((-0.5, -0.5, 0), (0.5, 0.5, 1), levels.matte(0.5)).data.flip_normals()
    levels.lamp("SUN", rotation=(0.9, 0, 0.7), energy=1.5)
    levels.lamp("POINT", (-2, -1, 2), energy=80, shadow_soft_size=0.01)
    scenes.camera((0, -5, 5), lens=35)


def lake(_folder, _settings):
    """A red tower stands in still water."""
    scenes.flat_world(0.5)
    scenes.add("plane", scenes.material(Base_Color=(0, 0.01, 0.03), Roughness=0), size=200)
    levels.block((-1, -1, 0), (1, 1, 3), scenes.glowing((4, 0.1, 0.1)))
    scenes.camera((0, -14, 1.5), lens=35)


def studio(_folder, _settings):
    """A steel ball on a dark, rough backdrop. All that they show is the sheen of an area lamp."""
    scenes.flat_world(0)
    scenes.add("plane", scenes.material(Base_Color=(0.01, 0.01, 0.01), Roughness=0.6), size=60)
    scenes.add("uv_sphere", levels.chrome(0.2), True, location=(0, 0, 1))
    levels.lamp("AREA", (0, 2, 4), energy=900, size=6)
    scenes.camera((0, -7, 5), lens=30)


def rooms(_folder, _settings):
    levels.three_rooms()
    scenes.panorama_world(scenes.bundled("forest"))


def colors(_folder, _settings):
    """Glowing patches over eight stops, under a strong look."""
    scenes.flat_world(0)
    scenes.front_camera(6)
    for number, color in enumerate(np.exp2(np.random.default_rng(0).uniform(-6, 2, (24, 3)))):
        scenes.pane(scenes.glowing(color), (number % 6 - 2.5, 0, number // 6 - 1.5), 1)
    view = bpy.context.scene.view_settings
    view.look, view.exposure = "AgX - Punchy", 0.5


def demo(_folder, _settings):
    build_demo()


def many_lamps(_folder, _settings):
    scenes.flat_world(0)
    scenes.add("plane", levels.matte(0.5), size=12)
    for x, y in np.ndindex(4, 3):
        levels.lamp("POINT", (2 * x - 3, 2 * y - 2, 1.5), energy=15, shadow_soft_size=0.01)
    scenes.camera((0, -5, 7), lens=35)


def lamps(folder, settings):
    settings.enabled = True
    scenes.sky(folder, 0)
    scenes.add("plane", levels.matte(0.5), size=12)
    levels.lamp("POINT", (-2, 0, 1.5), energy=50, shadow_soft_size=0.01)
    levels.lamp("SPOT", (2, 0, 2), energy=90, spot_size=1.2, spot_blend=0.3, shadow_soft_size=0.01)
    scenes.camera((0, -5, 7), lens=35)


def on_the_ground(_folder, settings):
    settings.enabled = True
    settings.sky_bundled, settings.sky_strength, settings.sky_ground = "CITY", 0.6, True
    scenes.add("cylinder", levels.matte((0.6, 0.2, 0.1)), radius=0.2, depth=1, location=(0, 0, 0.5))
    scenes.camera((1, -3, 1.8), (0, 0, 0.3), lens=30)


def from_above(_folder, settings):
    """Bright colours in older shaders, under a camera that looks straight down."""
    settings.enabled, settings.sky_bundled, settings.sky_rotation = True, "CITY", np.radians(70)
    for place, color in (((0, 0, 0), (0.1, 0.8, 0.2)), ((2, 1, 0.5), (0.9, 0.3, 0.1))):
        g = Graph()
        scenes.add(
            "plane", g.show(g("BsdfDiffuse", color)), location=place, size=30 - 54 * place[2]
        )
    scenes.camera((0, 0, 12)).rotation_euler = 0, 0, 0.4


def in_8_bits(folder, settings):
    settings.enabled = True
    settings.sky_path = str(save_faces(folder, direction_faces(64))[0])
    scenes.add("uv_sphere", levels.matte(0.8), True)
    scenes.camera((3, -4, 1), lens=35, shift_x=0.1, shift_y=0.15)


def shipped(build):
    @pytest.fixture(scope="module")
    def fixture(addon, tmp_path_factory):
        return Shipped(tmp_path_factory.mktemp(build.__name__), build)

    return fixture


outdoors, by_its_door, indoors, graded, plain = map(shipped, (yard, room, rooms, colors, in_8_bits))
flipped, by_a_lake, in_a_studio, glossy = map(shipped, (inside_out, lake, studio, glossy_room))
sample, crowded, lamplit, grounded, mapped = map(
    shipped, (demo, many_lamps, lamps, on_the_ground, from_above)
)


@pytest.mark.parametrize("target", ENGINES)
def test_a_house_in_its_yard(outdoors, target, node_modules):
    assert outdoors.distance_in(target, node_modules) < (10 if target == "godot" else 6)


@pytest.mark.parametrize("target", ENGINES)
def test_a_room_that_is_lit_through_its_door(by_its_door, target, node_modules):
    assert by_its_door.distance_in(target, node_modules, lightmap_size=256) < 5


@pytest.mark.slow
@pytest.mark.parametrize("target", ENGINES)
def test_the_same_room_when_it_is_glossy(glossy, target, node_modules):
    assert glossy.distance_in(target, node_modules, lightmap_size=256) < 12


@pytest.mark.parametrize("target", ENGINES)
def test_live_lamps_light_what_is_inside_out(flipped, target, node_modules):
    assert flipped.distance_in(target, node_modules) < 3


@pytest.mark.parametrize("target", ENGINES[:2])
def test_still_water_reflects_what_stands_in_it(by_a_lake, target, node_modules):
    seen, in_water = by_a_lake.seen_in(target, node_modules), (0, -1, -1.5)
    assert light_at(seen, in_water) == pytest.approx(light_at(by_a_lake.ours, in_water), rel=0.3)
    assert abs(seen - by_a_lake.ours).mean() < 6


@pytest.mark.parametrize("target", ENGINES[:2])
def test_the_sky_lights_a_polished_floor_without_a_lightmap(scene, tmp_path, target, node_modules):
    scenes.flat_world(0.5)
    scenes.add("plane", scenes.material(Base_Color=(0.8, 0.8, 0.8), Roughness=0), size=40)
    scenes.camera((0, -3, 5))
    scene.render.engine, scene.view_settings.view_transform = "CYCLES", "Standard"
    ship(tmp_path, target.upper())
    seen = level_in_chromium(tmp_path, node_modules, SIZE)[..., :3]
    assert light_at(seen, (0, 0, 0)) == pytest.approx(3 * [0.4], rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("target", ENGINES)
def test_an_area_lamp_shines_in_a_ball_and_on_its_backdrop(in_a_studio, target, node_modules):
    seen, places = in_a_studio.seen_in(target, node_modules), ((0, -0.38, 1.92), (1.8, -1, 0))
    ratios = [light_at(seen, at).sum() / light_at(in_a_studio.ours, at).sum() for at in places]
    print(f"\n{target}: sheen {np.round(ratios, 2)}")
    assert ratios[0] == pytest.approx(1, abs=0.1)
    assert 0.5 < ratios[1] < 1.3  # One probe stands for the whole backdrop.


@pytest.mark.parametrize("target", ENGINES)
def test_the_view_transform_with_its_look_and_exposure(graded, target, node_modules):
    seen = [graded.seen_in(target, node_modules)]
    seen += [in_godot(graded.folder / target, "opengl3")[..., :3]] if target == "godot" else []
    errors = [abs(picture - graded.ours)[20::40, 20::40].mean() for picture in seen]
    print(f"\n{target}: colours {np.round(errors, 1)}")
    assert max(errors) < 3


@pytest.mark.slow
@pytest.mark.parametrize("target", ENGINES)
def test_three_rooms(indoors, target, node_modules):
    seen = indoors.seen_in(target, node_modules, 256)
    walls = (-2.6, 2, 1.8), (-2.08, 1.3, 2), (-2.08, -1.2, 1.2), (-3, -0.8, 0), (1.92, 0.75, 1.6)
    ratios = np.array([light_at(seen, at) / light_at(indoors.ours, at) for at in walls])
    print(f"\n{target}: rooms {ratios.round(2).tolist()}, {abs(seen - indoors.ours).mean():.1f}")
    assert abs(seen - indoors.ours).mean() < 8
    assert 1 / 1.5 < ratios.min() <= ratios.max() < 1.5
    ball = [light_at(seen, (-3.3, 1.1 + y, 1.05 + z)) for y in (-0.2, 0.2) for z in (-0.1, 0.1)]
    assert np.sum(ball, axis=0).argmax() == 0  # It shows its own, red room.


@pytest.mark.slow
@pytest.mark.parametrize("target", ENGINES)
def test_the_demo_with_its_chrome_mirror_glass_and_outline(sample, target, node_modules):
    seen = sample.seen_in(target, node_modules, 256)
    print(f"\n{target}: demo {abs(seen - sample.ours).mean():.1f}")
    assert abs(seen - sample.ours).mean() < 11
    ours, theirs = ((own[..., 1:].min(axis=2) > own[..., 0] + 90) for own in (sample.ours, seen))
    assert (ours & theirs).sum() > 0.6 * ours.sum()  # The cyan outline.


@pytest.mark.slow
@pytest.mark.parametrize("target", ENGINES)
def test_twelve_lamps(crowded, target, node_modules):
    assert crowded.distance_in(target, node_modules) < 4


@pytest.mark.parametrize("target", ENGINES)
def test_a_point_lamp_and_a_spot(lamplit, target, node_modules):
    seen = lamplit.seen_in(target, node_modules)
    places = (-2, 0, 0), (-3, 1, 0), (2, 0, 0), (2.5, 0.4, 0)
    ratios = [light_at(seen, at).sum() / light_at(lamplit.ours, at).sum() for at in places]
    print(f"\n{target}: lamps {np.round(ratios, 2)}")
    assert ratios == pytest.approx(4 * [1], abs=0.1)


@pytest.mark.parametrize("target", ENGINES)
def test_a_thing_stands_on_the_ground(grounded, target, node_modules):
    assert grounded.distance_in(target, node_modules) < 12


@pytest.mark.parametrize("target", ENGINES)
def test_a_map_from_above(mapped, target, node_modules):
    assert mapped.distance_in(target, node_modules) < 6


@pytest.mark.parametrize("target", ENGINES)
def test_an_8_bit_sky(plain, target, node_modules):
    assert plain.distance_in(target, node_modules) < 2
    assert not [*(plain.folder / target).glob("*sky*.hdr"), *(plain.folder / target).glob("*.exr")]


@pytest.mark.slow
def test_godots_editor_saves_a_level_without_changing_its_picture(sample, node_modules):
    project = sample.folder / "godot"
    before = in_godot(project) if project.exists() else sample.seen_in("godot", node_modules)
    written = (project / "a_level.tscn").read_text()
    resave_in_godots_editor(project)
    assert (project / "a_level.tscn").read_text() != written
    assert abs(in_godot(project)[..., :3] - before[..., :3]).mean() < 0.1
