"""Shadows, bounced light and traced reflections, which a picture of several samples has."""

import bpy
import numpy as np
import pytest

import against_cycles
import scenes
from cubemap_studio.drawing import accumulation, device
from cubemap_studio.drawing.scene import ray_scene
from node_graphs import Graph
from support import worst

RED, GREEN = (1, 0, 0), (0, 1, 0)


@pytest.mark.parametrize(
    ("case", "bar"),
    [
        ("ball mirror", 0.015),
        ("ball rough", 0.04),
        ("monkey mirror", 0.05),
        ("monkey glass", 0.11),
        ("diamond", 0.04),
        ("mirror floor", 0.09),
        ("shadow", 0.06),
    ],
)
@pytest.mark.slow
def test_beside_cycles(tmp_path, case, bar):
    ((error, _),), _ = against_cycles.compare(case, tmp_path)
    assert error < bar


def chrome():
    return scenes.material(Base_Color=(1, 1, 1), Metallic=1, Roughness=0)


def white():
    return scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0)


@pytest.fixture
def dark(tmp_path):
    scenes.sky(tmp_path, 0)
    scenes.flat_world(0)


@pytest.mark.parametrize("samples", [1, 4], ids=["draft", "refined"])
@pytest.mark.parametrize("camera", ["PERSP", "ORTHO"])
def test_one_press_makes_a_floor_show_the_scene_in_its_place(dark, tmp_path, samples, camera):
    scenes.add("cube", scenes.glowing(RED), size=1, location=(0.5, 0, 0.8))
    scenes.add("cube", scenes.glowing(GREEN), size=1, location=(-0.5, 0, -1))  # Under the floor.
    floor = scenes.add("cube", chrome(), location=(0, 0, -0.1), rotation=(0.1, 0, 0.3))
    floor.scale = 5, 5, 0.1
    scenes.camera((1, -4, 2), type=camera)
    theirs = scenes.cycles(tmp_path)
    floor.data.materials.clear()
    floor.select_set(True)
    bpy.ops.cubemap_studio.apply_surface(surface="REFLECT")
    assert abs(scenes.preview(samples=samples) - theirs).mean() < 0.12 * theirs.mean()
    bpy.context.scene.cubemap_studio.show_scene_reflections = False
    assert abs(scenes.preview(samples=samples) - theirs).mean() > 0.3 * theirs.mean()


def test_a_reflection_has_the_real_material_with_its_holes_and_attributes(dark, tmp_path):
    g = Graph()
    is_there = g("TexChecker", Scale=3, out=1)
    glow = g("Emission", g("VectorMath", g("TexCoord", out="UV"), g("ObjectInfo", out="Color")))
    wall = scenes.pane(
        g.show(g("MixShader", is_there, g("BsdfTransparent"), glow)), (0, -12, 0), 30
    )
    wall.color = 0, 0, 0.5, 1
    scenes.pane(scenes.glowing(GREEN, 0.5), (0, -14, 0), 60)
    scenes.add("uv_sphere", chrome(), smooth=True, radius=9, location=(0, 9, 0))
    scenes.camera((0, -10, 0), type="ORTHO", ortho_scale=10)
    theirs = scenes.cycles(tmp_path)
    assert abs(scenes.preview(samples=16) - theirs).mean() < 0.03 * theirs.mean()


def test_a_ray_filters_an_image_as_cycles_does_across_its_repeats(dark, tmp_path):
    g = Graph()
    pixels = np.random.default_rng(0).uniform(0, 1, (3, 5, 4))
    place = g(
        "VectorMath", g("TexCoord", out="UV"), (2, 2, 0), (-1, -1, 0), operation="MULTIPLY_ADD"
    )
    glow = g("Emission", g("TexImage", place, image=scenes.image(pixels)))
    scenes.pane(g.show(glow), (0, -12, 0), 60)
    scenes.add("uv_sphere", chrome(), smooth=True, radius=9, location=(0, 9, 0))
    scenes.camera((0, -10, 0), type="ORTHO", ortho_scale=6)
    theirs = scenes.cycles(tmp_path)
    assert abs(scenes.preview(samples=16) - theirs).mean() < 0.03 * theirs.mean()


def glowing_with_nan():
    g = Graph()
    huge = [g.number(seed, 1e30, 2e30) for seed in (1, 2)]
    squares = (g("Math", each, each, operation="MULTIPLY") for each in huge)
    return g.show(g("Emission", (1, 1, 1), g("Math", *squares, operation="SUBTRACT")))


def test_a_sample_that_is_no_number_spoils_only_its_share_of_a_pixel(tmp_path):
    scenes.sky(tmp_path, 1)
    scenes.pane(glowing_with_nan(), (10, 0, 0), size=20)
    scenes.front_camera(width=3)
    assert scenes.preview(3, 32)[1, 1] == pytest.approx(0.5, abs=0.1)


def test_a_surface_that_is_no_number_lights_nothing(dark, settings):
    settings.lighting = "SCENE"
    scenes.pane(glowing_with_nan(), (0, 1, 1))
    scenes.add("plane", white())
    scenes.camera((0, -1, 3), lens=200)
    assert abs(scenes.preview(8)).max() < 0.01


@pytest.mark.slow
def test_glass_in_glass_shows_what_is_off_the_screen(dark, tmp_path):
    for radius, ior in ((1.6, 1.3), (0.8, 1.8)):
        clear = scenes.material(Base_Color=(1, 1, 1), Transmission_Weight=1, Roughness=0, IOR=ior)
        scenes.add("uv_sphere", clear, smooth=True, radius=radius)
    scenes.pane(scenes.glowing(RED), (8, 5, 0), 11)
    scenes.front_camera()
    pictures = scenes.preview(160, 16), scenes.cycles(tmp_path, 160, 64)
    ours, theirs = map(against_cycles.blocks, pictures)
    assert abs(ours - theirs).mean() < 0.1 * theirs.mean()


def test_a_picture_of_several_tiles_has_no_seams(tmp_path):
    scenes.sky(tmp_path, 1)
    scenes.pane(chrome(), size=30)
    scenes.front_camera()
    assert worst(scenes.preview((700, 600), 2), 1) < 0.002


@pytest.fixture
def yard(dark, settings):
    """A white floor from above, 4 units wide."""
    settings.lighting = "SCENE"
    scenes.add("plane", white(), size=100)
    scenes.camera((0, 0, 0.9), type="ORTHO", ortho_scale=4).rotation_euler = 0, 0, 0


def lamp(kind, location=(0, 0, 3), rotation=(0, 0, 0), **values):
    bpy.ops.object.light_add(type=kind, location=location, rotation=rotation)
    for name, value in values.items():
        setattr(bpy.context.object.data, name, value)
    return bpy.context.object.data


@pytest.mark.slow
def test_a_cut_out_casts_its_shape_and_the_lit_floor_has_no_acne(yard, settings):
    sun, g = lamp("SUN", energy=np.pi, angle=0), Graph()
    is_right = g("Math", g("SeparateXYZ", g("NewGeometry")), 0, operation="GREATER_THAN")
    roof = g.show(g("MixShader", is_right, g("BsdfTransparent"), g("BsdfDiffuse", (0, 0, 0))))
    roof = scenes.add("plane", roof, size=6, location=(0, 0, 1))
    picture = scenes.preview(samples=4)
    assert worst(picture[:, :30], 1) < 0.01
    assert picture[:, 34:].max() < 0.01
    for owner, switch in (
        (settings, "show_shadows"),
        (sun, "use_shadow"),
        (roof, "visible_shadow"),
    ):
        setattr(owner, switch, False)
        assert worst(scenes.preview(samples=4), 1) < 0.01, switch
        setattr(owner, switch, True)


@pytest.mark.parametrize(("kind", "count"), [("POINT", 1), ("POINT", 6), ("AREA", 1)])
@pytest.mark.slow
def test_lamps_cast_shadows_as_soft_as_in_cycles(yard, tmp_path, kind, count):
    scenes.add("plane", scenes.glowing((0, 0, 0)), size=1, location=(0, 0, 1))
    for number in range(count):
        place = 0.3 + np.cos(number), np.sin(number), 3
        lamp(kind, place, energy=100 / count, shadow_soft_size=0.3)
    theirs = scenes.cycles(tmp_path, samples=64)
    assert abs(scenes.preview(samples=32) - theirs).mean() < 0.03 * theirs.mean()


@pytest.mark.slow
def test_a_closed_room_of_thin_walls_stays_dark(yard, tmp_path):
    """Outside it is 1.5. The bounce maps are too coarse to keep all of that out."""
    scenes.sky(tmp_path, 1)
    lamp("SUN", rotation=(1, 0, 0.5), energy=3)
    scenes.add("cube", scenes.material(), size=3.8, location=(0, 0, 1.8))
    assert scenes.preview(samples=8)[4:-4, 4:-4].mean() < 0.03
    bpy.context.object.active_material = scenes.glowing((0, 0, 0))
    assert scenes.preview(samples=8)[4:-4, 4:-4].mean() < 0.015


@pytest.mark.slow
def test_white_things_under_an_even_sky_nearly_vanish(yard, tmp_path):
    """As they must when light bounces without loss. Shadows alone leave 0.5 at the wall."""
    scenes.sky(tmp_path, 1)
    scenes.add("cube", white(), size=3, location=(3, 0, 1.5))
    assert worst(scenes.preview(samples=32)[:, :54].mean(axis=0), 1) < 0.1


def test_refining_goes_in_steps_fades_in_and_ends(yard, settings):
    """The cache has a hard shadow here, of a sun so wide that the roof hardly hides any of it."""
    settings.enabled = True
    lamp("SUN", energy=np.pi, angle=0.9)
    scenes.add("plane", scenes.glowing((0, 0, 0)), size=1, location=(0, 0, 20))
    frame, calls, shown = scenes.viewport_frame(16), 0, {}
    picture = accumulation.Accumulation(scenes.viewport_renderer().pipeline, frame, True)
    wanted = picture.samples_to_finish(8)
    assert wanted == 1 + accumulation.VIEWPORT_SAMPLES
    while picture.samples < 10:
        picture.add_sample(device.Budget(frame.compiling, seconds=0), wanted)
        shown[picture.samples], calls = device.read_texture(picture.shown)[8, 8, 0], calls + 1
    assert calls > 100
    assert worst(list(shown.values()), [*np.linspace(0, 1, 9), 1]) < 0.01


def test_a_mesh_that_is_too_large_for_rays_is_named(dark, monkeypatch):
    monkeypatch.setattr(ray_scene, "MOST_TRIANGLES", 100)
    scenes.pane(chrome())
    scenes.add("monkey", location=(0, -20, 0))
    scenes.front_camera()
    problems = {}
    scenes.preview(8, 2, problems=problems)
    assert problems == {'Object "Suzanne"': (ray_scene.LEFT_OUT,)}
