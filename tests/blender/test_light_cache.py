"""The light that stays while things move, and that probes and mirrors see."""

from dataclasses import replace

import levels
import metering
import numpy as np
import pytest

import scenes
from cubemap_studio.drawing import device
from cubemap_studio.drawing.accumulation import Accumulation
from cubemap_studio.drawing.frame import Quality
from cubemap_studio.drawing.transparency import glass
from support import direction_faces, worst

SIZE = 96, 64
# The view itself draws the floor and the roof of `sunny` twice: as depth, and then shaded.
TRIANGLES_OF_VIEW = 2 * 5002


@pytest.mark.parametrize(
    ("level", "moving", "resting"),
    [(levels.yard, 0.06, 0.05), (levels.room, 0.17, 0.1), (levels.three_rooms, 0.13, 0.1)],
)
@pytest.mark.slow
def test_levels_beside_cycles(tmp_path, level, moving, resting):
    level()
    theirs = levels.in_cycles(tmp_path, SIZE, 512)
    errors = [levels.distance(scenes.preview(SIZE, samples), theirs) for samples in (1, 16)]
    print(level.__name__, np.round(errors, 3))
    assert errors[0] < moving
    assert errors[1] < resting


@pytest.mark.slow
def test_a_live_probe_in_a_room_is_as_bright_as_the_room(tmp_path):
    levels.house()
    ball = scenes.add("uv_sphere", levels.chrome(), True, location=(0, 0, 1.5), radius=0.4)
    ball.cubemap_studio.environment, ball.cubemap_studio.probe_size = "SCENE", "64"
    scenes.camera((1.5, 0, 1.5), (0, 0, 1.5), lens=100)
    assert abs(scenes.preview(32).mean() / levels.in_cycles(tmp_path, 32).mean() - 1) < 0.2


def test_one_floor_shows_each_of_twenty_rooms_its_own_ceiling(tmp_path):
    scenes.sky(tmp_path, 9)
    colors = np.random.default_rng(1).random((20, 3))
    for number, color in enumerate(colors):
        scenes.add("plane", scenes.glowing(color), size=1, location=(number - 9.5, 0, 1))
        levels.box_probe((number - 9.5, 0, 0.5), (0.5, 0.5, 0.5))
    scenes.add("plane", levels.chrome(), size=30)
    scenes.camera((0, 0, 0.9), type="ORTHO", ortho_scale=20).rotation_euler = 0, 0, 0
    assert worst(scenes.preview((60, 1))[0, 1::3], colors) < 0.01


def test_a_small_probe_fades_into_the_large_one_round_it(tmp_path):
    scenes.sky(tmp_path, 0)
    scenes.add("plane", scenes.glowing((1, 0, 0)), size=90, location=(0, 0, 2))
    scenes.add("plane", scenes.glowing((0, 1, 0)), size=90, location=(0, 0, 9))
    scenes.add("plane", levels.chrome(), size=30)
    levels.box_probe((0, 0, 5), (20, 20, 6))
    levels.box_probe((0, 0, 0.1), (2, 2, 2)).data.falloff = 0.5
    scenes.camera((0, 0, 0.9), type="ORTHO", ortho_scale=8).rotation_euler = 0, 0, 0
    red = (2 - abs(np.arange(32) - 15.5) / 4).clip(0, 1)
    assert worst(scenes.preview((32, 1))[0], np.column_stack([red, 1 - red, 0 * red])) < 0.02


def test_a_glossy_floor_indoors_does_not_show_the_sky(tmp_path, settings):
    scenes.sky(tmp_path, (0, 50, 0))
    settings.lighting = "SCENE"
    levels.block((-2.2, -2.2, -0.2), (2.2, 2.2, 2), scenes.glowing((0.2, 0, 0)))
    levels.block((-2, -2, -0.1), (2, 2, 0), scenes.material(Base_Color=(0, 0, 0), Roughness=0))
    scenes.camera((0, -1.5, 1), (0, 0, 0), lens=50)
    assert scenes.preview(32)[..., 1].max() < 0.01


@pytest.mark.slow
def test_creases_do_not_go_black_while_the_view_moves(tmp_path, settings):
    scenes.sky(tmp_path, 1)
    settings.lighting = "SCENE"
    scenes.add("monkey", levels.matte(0.8), True)
    scenes.camera((3, -2.8, 2), lens=60)
    assert (scenes.preview(256)[..., 1] < 0.15).sum() < 20


@pytest.mark.slow
def test_samples_at_rest_find_a_small_window(tmp_path, settings):
    """Under an even sky a window's light is smooth, and few unguided samples would come through."""
    scenes.sky(tmp_path, 1)
    settings.lighting = "SCENE"
    black = scenes.glowing((0, 0, 0))
    room = scenes.add("cube", black, size=4, location=(0, 0, 1.9))
    room.modifiers.new("Wall", "SOLIDIFY").thickness = -0.2
    hole = scenes.add("cube", size=1, location=(0, 0, 4))
    room.modifiers.new("Skylight", "BOOLEAN").object = hole
    hole.hide_viewport = True
    scenes.add("plane", scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0), size=3.9)
    scenes.camera((0, 0, 1), type="ORTHO", ortho_scale=2).rotation_euler = 0, 0, 0
    floor = scenes.preview(32, 32)[..., 1]
    # A small opening gives its area over pi times the distance squared, and less to the sides.
    assert floor.mean() == pytest.approx(0.88 / (np.pi * 16), rel=0.2)
    assert floor.std() < 0.25 * floor.mean()


@pytest.mark.slow
def test_a_thing_on_a_floor_gets_all_the_light_that_the_floor_bounces(tmp_path, settings):
    """The sky has no light below the horizon, so few of its samples go towards the floor."""
    scenes.sky(tmp_path, (direction_faces(32)[..., 2:] > 0.5) * np.ones(3))
    settings.lighting = "SCENE"
    scenes.add("plane", scenes.glowing((1, 1, 1)), size=40)
    white = scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0)
    scenes.add("plane", white, location=(0, 0, 1), rotation=(np.pi / 2, 0, 0), size=1)
    scenes.camera((0, -3, 1), (0, 0, 1), lens=40)
    # The gap between the floor's edge and the horizon takes 2%.
    assert scenes.preview(32, 32)[14:18, 14:18].mean() == pytest.approx(0.98, abs=0.03)


@pytest.fixture
def sunny(tmp_path, settings):
    """A white floor from above, with a roof that the camera is under."""
    scenes.sky(tmp_path, 0)
    settings.enabled, settings.lighting = True, "SCENE"
    white = scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0)
    scenes.add("grid", white, size=8, x_subdivisions=50, y_subdivisions=50)
    scenes.camera((0, 0, 0.9), type="ORTHO", ortho_scale=4).rotation_euler = 0, 0, 0
    return scenes.add("plane", scenes.glowing((0, 0, 0)), size=1, location=(-1, 0, 1))


def cost_of(draw):
    before = device.drawn["triangles"], metering.reads["calls"]
    picture = draw()
    return picture, device.drawn["triangles"] - before[0], metering.reads["calls"] - before[1]


def moving_picture():
    return scenes.viewport(quality=Quality.MOVING)


def test_orbiting_draws_no_shadow_map(sunny, scene):
    levels.lamp("SUN", energy=np.pi)
    scenes.viewport()
    scene.camera.location.x = -1
    picture, triangles, reads = cost_of(moving_picture)
    assert (triangles, reads) == (TRIANGLES_OF_VIEW, 1)  # The one read is of this picture.
    assert picture[32, 32, 0] < 0.01 < 0.99 < picture[32, 60, 0]


@pytest.mark.parametrize("kind", ["SUN", "POINT"])
def test_a_moving_object_takes_its_shadow_along_and_still_ones_are_not_drawn_again(sunny, kind):
    levels.lamp(kind, (0, 0, 30), energy=np.pi if kind == "SUN" else 36_000)
    scenes.viewport()
    for x in (0, 1, -1):
        sunny.location.x = x
        picture, triangles, _ = cost_of(moving_picture)
        is_dark = picture[32, [16, 32, 48], 0] < 0.3
        assert is_dark.tolist() == [x == -1, x == 0, x == 1]
    assert triangles < TRIANGLES_OF_VIEW + 18


@pytest.mark.slow
def test_a_flat_mirror_and_glass_show_shadows(sunny):
    levels.lamp("SUN", energy=np.pi)
    sunny.scale, sunny.location = (3, 3, 3), (0, 0, 3)
    scenes.pane(levels.chrome(), (0, 1, 1), size=2)
    scenes.camera((0, -0.6, 1.6), (0, 1, 0.6), lens=100)
    assert scenes.preview(16).max() < 0.15
    sunny.location.x = 50
    assert scenes.preview(16).min() > 0.8


def test_an_open_tube_keeps_its_inner_wall(tmp_path):
    scenes.sky(tmp_path, 0)
    shining = scenes.material(Transmission_Weight=1, Emission_Color=(1, 1, 1), Emission_Strength=1)
    scenes.add("cylinder", shining, end_fill_type="NOTHING")
    scenes.camera((0, -3, 5), (0, 1, 0), lens=400)
    assert scenes.preview(8).min() > 0.9


@pytest.mark.parametrize("radius", [0.95, 0.9], ids=["into the wall", "clear of the wall"])
@pytest.mark.parametrize("quality", [Quality.DRAFT, Quality.MOVING])
def test_liquid_in_a_bottle_keeps_its_shape(tmp_path, settings, radius, quality):
    scenes.sky(tmp_path, 1)
    settings.enabled = True
    clear, red = (
        scenes.material(Base_Color=color, Transmission_Weight=1, Roughness=0)
        for color in ((1, 1, 1), (1, 0, 0))
    )
    bottle = scenes.add("cylinder", clear, True, vertices=64, depth=3, end_fill_type="NOTHING")
    bottle.modifiers.new("Wall", "SOLIDIFY").thickness = 0.08
    bottle.modifiers.new("Rims", "EDGE_SPLIT")
    liquid = scenes.add("cylinder", red, True, vertices=64, radius=radius, depth=1.5)
    liquid.modifiers.new("Rims", "EDGE_SPLIT")
    scenes.camera((0, -20, 0), lens=180)
    counted = scenes.viewport_frame()
    scenes.picture_of(counted)
    picture = scenes.picture_of(replace(counted, quality=quality))
    is_red = picture[..., 0] - picture[..., 1] > 0.2
    # A unit is 16 pixels.
    assert is_red[32].sum() == pytest.approx(2 * radius * 16, abs=2)
    assert is_red[:, 32].sum() == pytest.approx(1.5 * 16, abs=2)


def test_later_samples_in_a_viewport_read_nothing_back(sunny):
    levels.lamp("SUN", energy=np.pi)
    scenes.add("uv_sphere", levels.chrome(0.2), True, radius=0.4, location=(1, 0, 0.4))
    scenes.add("plane", scenes.glowing((1, 0, 0), 0.5), size=1, location=(0, 1, 0.3))
    frame, pipeline = scenes.viewport_frame(), scenes.viewport_renderer().pipeline
    picture, reads = Accumulation(pipeline, replace(frame), is_in_viewport=True), []
    for _ in range(9):
        reads.append(cost_of(lambda: picture.add_sample(device.Budget(frame.compiling), 9))[2])
    assert reads[3:] == 6 * [0]
    assert (
        abs(device.read_texture(picture.shown)[::-1, :, :3] - scenes.picture_of(frame, 8)).mean()
        < 0.003
    )


def test_glass_in_tiles_has_no_seams(tmp_path, monkeypatch):
    scenes.sky(tmp_path, direction_faces(8))
    scenes.add("uv_sphere", scenes.material(Transmission_Weight=1, Roughness=0), True)
    scenes.pane(scenes.glowing((1, 0, 0), 0.5), (0, 2, 0))
    scenes.camera((0.3, -3, 0.2), lens=50)
    whole = scenes.preview((67, 53))
    monkeypatch.setattr(glass, "_MOST_UNTILED_PIXELS", 0)
    assert np.percentile(abs(scenes.preview((67, 53)) - whole), 99.8) < 0.005
