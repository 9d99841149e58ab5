"""Many small meshes share draw calls, and passes spare the pixels that they cannot reach."""

import bpy
import metering
import numpy as np
import pytest
from mathutils import Matrix

import scenes
from support import worst

SIDE = 8


@pytest.fixture(autouse=True)
def backdrop(tmp_path, settings):
    scenes.sky(tmp_path, 0.5)
    scenes.front_camera(SIDE)
    settings.enabled = True


def wall_of(surfaces, kind="cube", depth=0):
    """One mesh of its own in each cell, row by row from the top."""
    return [
        scenes.add(kind, surface, size=0.7, location=(column - 3.5, depth, 3.5 - row))
        for surface, (row, column) in zip(surfaces, np.ndindex(SIDE, SIDE), strict=True)
    ]


def cells(picture):
    return picture[4::8, 4::8].reshape(-1, 3)


def test_each_mesh_of_a_bundle_keeps_its_place_and_its_material():
    colours = np.random.default_rng(0).random((SIDE * SIDE, 3))
    cubes = wall_of([scenes.glowing(colour) for colour in colours])
    assert worst(cells(scenes.viewport()), colours) < 0.002
    assert len(scenes.viewport_frame().opaque.draw_list.calls) <= 2

    before = metering.uploads["vertices"]
    cubes[0].location, cubes[9].location = cubes[9].location.copy(), cubes[0].location.copy()
    cubes[5].select_set(True)  # Which has the whole scene looked at again.
    colours[[0, 9]] = colours[[9, 0]]
    assert worst(cells(scenes.viewport()), colours) < 0.002
    assert metering.uploads["vertices"] - before < 1000


def test_a_few_panes_among_many_small_meshes_share_one_call():
    pane, solid = scenes.glowing((1, 0, 0), alpha=0.5), scenes.glowing((0, 0, 1))
    wall_of(3 * [pane] + 61 * [solid])
    assert len(scenes.viewport_frame().transparent.draw_list.calls) == 1


def test_editing_goes_on_without_uploading_the_rest_of_a_bundle():
    cube = wall_of(SIDE * SIDE * [scenes.glowing((1, 1, 1))])[0]
    for _ in range(3):
        before = metering.uploads["vertices"]
        cube.data.transform(Matrix.Scale(0.9, 4))
        cube.data.update()
        assert worst(cells(scenes.viewport()), 1) < 0.002
    assert metering.uploads["vertices"] - before == 4 * (24 * 10 + 36)


def test_bundled_layers_blend_in_order():
    wall_of(SIDE * SIDE * [scenes.glowing((1, 0, 0), 0.5)])
    wall_of(SIDE * SIDE * [scenes.glowing((0, 0, 1), 0.5)], depth=2)
    # A cube is two surfaces.
    expected = 0.75 * np.array((1, 0, 3 / 12)) + 0.5 / 16
    assert worst(cells(scenes.viewport()), expected) < 0.002


def test_each_glass_mesh_is_traced_through_its_own_tree():
    glass = scenes.material()
    own = glass.cubemap_studio
    own.surface, own.ior, own.depth_color, own.depth_distance = "REFRACT", 1, (0.5,) * 3, 1
    depths = np.linspace(0.2, 2, SIDE * SIDE)
    for cube, depth in zip(wall_of(SIDE * SIDE * [glass]), depths, strict=True):
        for corner in cube.data.vertices:
            corner.co.y *= depth / 0.7
    assert worst(cells(scenes.viewport()), 0.5 * 0.5 ** depths[:, None]) < 0.004
    assert len(scenes.viewport_frame().transparent.draw_list.calls) <= 2


def test_outlines_and_glass_follow_an_object_out_of_where_it_began():
    glass = scenes.material(Base_Color=(1, 0, 0), Transmission_Weight=1, Roughness=0)
    cube = scenes.add("cube", glass, size=1, location=(-3, 0, -3))
    cube.cubemap_studio.outline = True
    before = scenes.viewport()
    cube.location = (3, 0, 3)
    bpy.context.view_layer.update()
    assert worst(scenes.viewport(), before[::-1, ::-1]) < 0.01
    assert before[56, 8, 1] < 0.1
