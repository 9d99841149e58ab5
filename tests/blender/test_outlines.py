import bpy
import numpy as np
import pytest
from mathutils import Matrix

import scenes
from support import worst

SIZE = 128


@pytest.fixture(autouse=True)
def dark(tmp_path):
    scenes.sky(tmp_path, 0)
    scenes.front_camera(8)


def outlined(obj, width=6, color=(1, 0, 0)):
    own = obj.cubemap_studio
    own.outline, own.outline_width, own.outline_color = True, width, color
    return obj


def green():
    return scenes.glowing((0, 1, 0))


def distance_to(mask):
    points = np.argwhere(mask).astype(np.int16)
    rows = np.indices(mask.shape).transpose(1, 2, 0)[:, :, None].astype(np.int16)
    return np.array([np.hypot(*np.moveaxis(row - points, -1, 0)).min(axis=1) for row in rows])


def far_origin():
    cube = scenes.add("cube", green(), location=(900, 0, 0))
    cube.data.transform(Matrix.Translation((-900, 0, 0)))
    return cube


def mirrored():
    monkey = scenes.add("monkey", green())
    monkey.scale.x, monkey.active_material.use_backface_culling = -1.5, True
    return monkey


def leaf():
    surface, radii = green(), np.hypot(*np.meshgrid(*2 * [np.linspace(-1, 1, 64)]))
    scenes.plug(surface, "Alpha", scenes.image(np.dstack(4 * [abs(radii - 0.6) < 0.15])), "Alpha")
    surface.cubemap_studio.surface = "CUTOUT"
    return scenes.pane(surface, size=5)


SHAPES = {
    "cube": lambda: scenes.add("cube", green(), rotation=(0.4, 0.3, 0.6)),
    "plane": lambda: scenes.pane(green()),
    "torus": lambda: scenes.add("torus", green(), rotation=(1.2, 0, 0), major_radius=2),
    "mirrored": mirrored,
    "far origin": far_origin,
    "leaf": leaf,
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.slow
def test_even_closed_and_only_outside(shape):
    outlined(SHAPES[shape]())
    ink, body = np.moveaxis(scenes.preview(SIZE), -1, 0)[:2]
    away = distance_to(body > 0.99)
    assert worst(ink, np.where(away > 0, (7 - away).clip(0, 1), 0)) < 0.01


@pytest.mark.parametrize("width", [1, 6, 32])
def test_the_width_is_in_pixels_and_the_edge_is_smooth(width):
    outlined(scenes.add("uv_sphere", green(), segments=128, ring_count=64), width)
    ink = scenes.preview(SIZE, samples=16)[..., 0]
    assert np.sqrt(16**2 + ink.sum() / np.pi) - 16 == pytest.approx(width, abs=0.3)
    assert len(np.unique(ink.round(2))) > 20


@pytest.mark.parametrize(("behind", "opacity"), [("HIDE", 0), ("DIM", 0.3), ("SHOW", 1)])
def test_behind_other_objects(settings, behind, opacity):
    settings.outline_hidden = behind
    outlined(scenes.pane(green()))
    scenes.pane(scenes.glowing((0, 0, 1)), (1.5, -2, 0), size=2)
    row = scenes.preview(SIZE)[64, :, 0]
    assert worst(row[[44, 83]], (1, opacity)) < 0.01


def test_a_floor_does_not_hide_the_outline_of_what_stands_on_it():
    outlined(scenes.add("cube", green(), location=(0, 0, 1)))
    scenes.camera((4, -9, 3), (0, 0, 1))
    alone = scenes.preview(SIZE)[..., 0]
    scenes.add("plane", scenes.glowing((0, 0, 1)), size=20)
    assert worst(scenes.preview(SIZE)[..., 0], alone) < 0.01


def test_glow_fades_outwards(settings):
    settings.outline_style = "GLOW"
    outlined(scenes.pane(green()), 16)
    row = scenes.preview(SIZE)[64, 80:100, 0]
    assert (np.diff(row[:17]) < 0).all()
    assert (row[0], row[16]) == (1, 0)


@pytest.mark.parametrize("merged", [True, False])
@pytest.mark.parametrize("chosen_by", ["selection", "collection"])
def test_one_for_a_group_or_one_each(scene, settings, chosen_by, merged):
    settings.outline_merge = merged
    pair = scenes.pane(green()), scenes.pane(green(), (1, 1, 0))
    group = bpy.data.collections.new("Group")
    scene.collection.children.link(group)
    for obj in pair:
        group.objects.link(obj)
        obj.select_set(True)
    style = settings if chosen_by == "selection" else outlined(group).cubemap_studio
    settings.outline_selection = chosen_by == "selection"
    style.outline_color, style.outline_width = (1, 0, 0), 4
    inked = np.flatnonzero(scenes.preview(SIZE)[64, :, 0] > 0.5).tolist()
    assert inked == [*range(44, 48), *range(80, 80 if merged else 84), *range(96, 100)]
    settings.show_outlines = False
    assert scenes.preview(SIZE)[..., 0].max() == 0


def test_each_object_has_its_own_colour_and_width():
    outlined(scenes.pane(green(), (-2, 0, 0)), 2, (1, 0, 0))
    outlined(scenes.pane(green(), (2, 0, 0)), 9, (0, 0, 1))
    assert worst(scenes.preview(SIZE)[64].sum(axis=0), (4, 64, 18)) < 0.01


def inner_lines(settings, size=SIZE):
    """Returns how much of each pixel the inner lines alone cover."""
    without = scenes.preview(size, 8)
    settings.outline_inner = True
    return (scenes.preview(size, 8) - without)[..., 0]


@pytest.mark.parametrize("camera", ["ORTHO", "PERSP"])
def test_a_smooth_shape_has_no_inner_lines(settings, camera):
    outlined(scenes.add("uv_sphere", green(), True, radius=3))
    bpy.context.scene.camera.data.type = camera
    assert inner_lines(settings).max() < 0.05


def test_an_arm_before_a_chest_gets_a_line_of_even_width(settings):
    chest = scenes.add("uv_sphere", green(), True, radius=3, segments=64, ring_count=32)
    arm = scenes.add("uv_sphere", green(), True, radius=1, location=(0, -3.2, 0), segments=64)
    with bpy.context.temp_override(active_object=chest, selected_editable_objects=[chest, arm]):
        bpy.ops.object.join()
    outlined(chest, width=5)
    lines = inner_lines(settings)
    radii = np.hypot(*(np.indices(lines.shape) - 63.5))
    assert lines[abs(radii - 15.5) < 0.5].min() > 0.9
    assert lines[abs(radii - 15.5) > 3].max() < 0.05
    assert lines.sum() / (2 * np.pi * 15.5) == pytest.approx(3, abs=0.5)


def test_a_crease_gets_a_line(settings):
    outlined(scenes.add("cube", green(), size=4, rotation=(0, 0, 0.6)), width=5)
    across = inner_lines(settings)[40:88].sum(axis=1)
    assert worst(across, 3) < 0.3


def test_widths_follow_the_renders_resolution(tmp_path, scene):
    outlined(scenes.pane(green(), size=4), width=8)
    scene.render.engine, scene.render.resolution_percentage = "CUBEMAP_STUDIO", 25
    assert scenes.rendered(tmp_path, 256)[32, :32, 0].sum() == pytest.approx(2, abs=0.3)
