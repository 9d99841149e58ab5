"""What a finished picture and a moving one show, pixel by pixel, at the default settings."""

import gc
from dataclasses import replace

import bpy
import levels
import numpy as np
import pytest

import scenes
from cubemap_studio.drawing import PICTURE_SAMPLES, device
from cubemap_studio.drawing.accumulation import Accumulation
from cubemap_studio.drawing.device.render_targets import RenderTargets
from cubemap_studio.drawing.frame import Quality
from cubemap_studio.drawing.light.light_cache import LightCache
from cubemap_studio.drawing.viewport.coverage import Coverage
from support import worst

RED, GREEN = (0.8, 0, 0), (0, 1, 0)


@pytest.fixture(autouse=True)
def lit_by_the_scene(settings):
    settings.lighting, settings.sky_source = "SCENE", "WORLD"


def white():
    return scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0)


def glass(ior=1.5):
    return scenes.material(Base_Color=(1, 1, 1), Transmission_Weight=1, Roughness=0, IOR=ior)


def from_above(width):
    scenes.camera((0, 0, 10), type="ORTHO", ortho_scale=width).rotation_euler = 0, 0, 0


def middle(picture):
    row, column = (side // 2 for side in picture.shape[:2])
    return picture[row - 2 : row + 2, column - 2 : column + 2].mean(axis=(0, 1))


@pytest.mark.slow
def test_a_balls_shadow_under_an_even_sky_is_smooth():
    scenes.flat_world(1)
    scenes.add("plane", white(), size=40)
    scenes.add("uv_sphere", scenes.glowing((0, 0, 0)), True, location=(0, 0, 1), segments=64)
    from_above(5)
    distances = np.hypot(*((np.mgrid[:128, :128] + 0.5) * 5 / 128 - 2.5))
    errors = scenes.preview(128, PICTURE_SAMPLES)[..., 1] - (1 - (1 + distances**2) ** -1.5)
    assert errors[distances > 1.15].std() < 0.01


@pytest.mark.parametrize("is_switched_on", [False, True])
def test_a_scene_that_came_lit_is_not_flooded_by_a_built_in_sky(settings, is_switched_on):
    settings.sky_source = "AUTO"
    scenes.flat_world(0.05)
    levels.lamp("POINT"), levels.lamp("AREA")
    settings.enabled = is_switched_on
    scenes.front_camera()
    assert worst(scenes.preview(8), 0.05) < 0.001


@pytest.mark.slow
def test_smoothing_leaves_a_texture_in_a_soft_shadow_sharp():
    scenes.flat_world(1)
    floor = scenes.add("plane", white(), size=4)
    stripes = np.ones((1, 16, 4))
    stripes[:, ::2, :3] = 0.9
    scenes.plug(
        floor.data.materials[0], "Base Color", scenes.image(stripes)
    ).interpolation = "Closest"
    roof = scenes.add("plane", scenes.glowing((0, 0, 0)), size=4, location=(0, 0, 2))
    roof.visible_camera = False
    from_above(4)
    columns = scenes.preview(64, PICTURE_SAMPLES, is_for_render=True)[..., 1].mean(axis=0)
    assert columns[2::8].mean() / columns[6::8].mean() == pytest.approx(0.9, abs=0.012)


def test_a_finished_preview_frees_its_textures_without_the_collector_of_cycles():
    scenes.flat_world(1)
    scenes.add("cube", levels.chrome()).cubemap_studio.environment = "SCENE"
    scenes.front_camera()

    def caches():
        return sum(type(kept) is LightCache for kept in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before = caches()
        scenes.preview(8, 2)
        assert caches() == before
    finally:
        gc.enable()


@pytest.mark.slow
def test_a_weak_lamp_by_the_camera_is_not_dropped_for_strong_ones_far_away():
    scenes.flat_world(0)
    scenes.add("plane", white(), size=4)
    levels.lamp("POINT", (0, 0, 1), energy=10, shadow_soft_size=0)
    from_above(1)
    alone = scenes.preview(16)
    for number in range(40):
        levels.lamp("POINT", (500, number, -1), energy=1000, use_shadow=False)
    assert worst(scenes.preview(16), alone) < 0.01 * alone.max()


@pytest.mark.parametrize("samples", [1, 4], ids=["draft", "refined"])
@pytest.mark.slow
def test_glossy_visibility_alone_hides_a_thing_from_mirrors(samples):
    scenes.flat_world(0.4)
    scenes.pane(levels.chrome(), (0, 3, 0), 8)
    ghost = scenes.add("cube", scenes.glowing(GREEN), location=(0, -13, 0))
    scenes.camera((0, -10, 0), lens=400)
    ghost.visible_transmission = False
    assert middle(scenes.preview(16, samples)) == pytest.approx(GREEN, abs=0.02)
    ghost.visible_transmission, ghost.visible_glossy = True, False
    assert middle(scenes.preview(16, samples)) == pytest.approx(3 * [0.4], abs=0.02)


@pytest.mark.slow
def test_transmission_visibility_alone_hides_a_thing_behind_glass():
    scenes.flat_world(0.4)
    scenes.add("cube", glass())
    ghost = scenes.add("cube", scenes.glowing(GREEN), location=(0, 4, 0))
    scenes.front_camera(1)
    ghost.visible_glossy = False
    assert middle(scenes.preview(16, 8))[1] > 0.85
    ghost.visible_transmission, ghost.visible_glossy = False, True
    assert middle(scenes.preview(16, 8)) == pytest.approx(3 * [0.4], abs=0.03)


def test_from_under_water_its_surface_mirrors_the_bed():
    scenes.flat_world(0.5)
    levels.block((-30, -30, -3), (30, 30, 1), glass(1.33))
    scenes.add("plane", scenes.glowing(RED), size=58, location=(0, 0, -2))
    scenes.camera((0, 0, 0), (10, 0, 3.6))
    assert middle(scenes.preview(16, 4)) == pytest.approx(RED, abs=0.02)


@pytest.mark.parametrize(("samples", "bar"), [(1, 0.08), (16, 0.04)], ids=["draft", "refined"])
def test_glass_lets_a_transparent_background_through_as_in_cycles(tmp_path, scene, samples, bar):
    scenes.flat_world((0.2, 0.9, 0.1))
    scenes.add("uv_sphere", glass(), True)
    scenes.add("cube", scenes.glowing(RED), size=1, location=(0.6, 3, 0))
    scenes.camera((0, -4, 0))
    scene.render.film_transparent = scene.cycles.film_transparent_glass = True
    scenes.cycles(tmp_path, 32, 64)
    image = bpy.data.images.load(str(tmp_path / "render.exr"))
    theirs = np.reshape(image.pixels[:], (32, 32, 4))[::-1]
    assert theirs[16, 22, 3] < 0.2
    assert abs(scenes.preview(32, samples, transparent=True) - theirs).mean() < bar


@pytest.mark.slow
def test_a_highlight_on_clear_glass_outlasts_an_8_bit_file():
    scenes.flat_world(0)
    scenes.add("uv_sphere", glass(), True)
    levels.lamp("AREA", (0, -6, 0), (np.pi / 2, 0, 0), energy=4000, size=4)
    scenes.camera((0, -4, 0))
    assert middle(scenes.preview(48, 4, transparent=True, tone_mapped=True)).min() > 0.6


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["uv_sphere", "torus"])
def test_chrome_in_a_room_shows_the_room_while_the_view_moves(tmp_path, shape):
    levels.house()
    chrome = scenes.add(shape, levels.chrome(), True, location=(0, 0, 1.5), rotation=(0, 1.3, 0))
    chrome.scale = 0.4, 0.4, 0.4
    scenes.camera((1.5, 0, 1.5), (0, 0, 1.5), lens=65)
    theirs = levels.in_cycles(tmp_path, 48, 512)
    assert levels.distance(scenes.moving(48), theirs) < 0.15


@pytest.mark.parametrize(("stride", "wrong_share"), [(2, 0.003), (3, 0.006)])
def test_a_moving_picture_that_shades_fewer_pixels_keeps_its_edges(stride, wrong_share):
    scenes.flat_world(0.5)
    scenes.add("monkey", scenes.glowing(RED), location=(-0.5, 0, 0))
    cube = scenes.add("cube", scenes.glowing(GREEN), location=(1, 2, 0), rotation=(0.3, 0.5, 0))
    cube.cubemap_studio.outline = True
    scenes.camera((0, -6, 0))
    frame, pictures = replace(scenes.viewport_frame((121, 90)), quality=Quality.MOVING), []
    for edges in (None, Coverage(frame, RenderTargets(frame.view.size), True).mask):
        picture = Accumulation(
            scenes.viewport_renderer().pipeline, frame, True, True, edges, stride
        )
        picture.add_sample(device.Budget(frame.compiling))
        device.copy(picture.shown, shown := device.empty_texture(frame.view.size, "RGBA16F"))
        pictures.append([*map(device.read_texture, (shown, picture.outlines.texture))])
    (whole, outlines), (halved, outlines_of_halved) = pictures
    assert (abs(whole - halved)[..., :3].max(axis=2) > 0.05).mean() < wrong_share
    assert np.array_equal(outlines, outlines_of_halved)
