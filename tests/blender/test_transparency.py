import bpy
import numpy as np
import pytest
from mathutils import Vector
from mathutils.bvhtree import BVHTree

import scenes
from cubemap_studio.drawing.transparency import peeling
from support import encoded, worst

SKY = np.array((0.2, 0.3, 0.4))
RED, GREEN, BLUE = np.eye(3)
DIRECTIONS = [(x, y, z) for x in (-5, 4) for y in (-6, 5) for z in (-3, 2)]


@pytest.fixture(autouse=True)
def backdrop(tmp_path):
    scenes.sky(tmp_path, SKY)
    scenes.front_camera()


def over(*layers):
    """Colours and alphas from far to near, over the sky."""
    result = SKY
    for color, alpha in layers:
        result = result + (np.array(color) - result) * alpha
    return result


def by_ray_casting(objects, size):
    """The true blend, through an orthographic camera."""
    camera = bpy.context.scene.camera
    ahead = -camera.matrix_world.col[2].xyz
    surfaces = []
    for obj, color, alpha in objects:
        corners = [obj.matrix_world @ vertex.co for vertex in obj.data.vertices]
        triangles = [triangle.vertices[:] for triangle in obj.data.loop_triangles]
        surfaces.append((BVHTree.FromPolygons(corners, triangles), color, alpha))
    picture = np.empty((size, size, 3))
    for row, column in np.ndindex(size, size):
        offset = (np.array((column, size - 1 - row, 0)) + 0.5) / size - 0.5
        start = camera.matrix_world @ Vector(offset * (1, 1, 0) * camera.data.ortho_scale)
        hits = []
        for tree, color, alpha in surfaces:
            reached = 0
            while (step := tree.ray_cast(start + ahead * reached, ahead)[3]) is not None:
                reached += step + 1e-4
                hits.append((-reached, tuple(color), alpha))
        picture[row, column] = over(*(hit[1:] for hit in sorted(hits)))
    return picture


def crossing_panes():
    pairs = zip((RED, GREEN, BLUE), (0, 1.1, 2.2), strict=True)
    return [(scenes.pane(scenes.glowing(c, 0.5), size=3, heading=h), c, 0.5) for c, h in pairs]


def nested_spheres():
    pairs = zip((RED, GREEN, BLUE, RED + GREEN), (0.5, 0.9, 1.3, 1.7), strict=True)
    return [(scenes.add("ico_sphere", scenes.glowing(c, 0.4), radius=r), c, 0.4) for c, r in pairs]


@pytest.mark.parametrize(
    ("build", "order"),
    [(crossing_panes, "EXACT"), (nested_spheres, "EXACT"), (nested_spheres, "TRIANGLE")],
)
@pytest.mark.slow
def test_the_blend_is_the_computed_one_from_eight_directions(settings, build, order):
    objects, settings.transparency = build(), order
    for direction in DIRECTIONS:
        scenes.camera(direction, type="ORTHO", ortho_scale=4)
        error = abs(encoded(scenes.preview(32)) - encoded(by_ray_casting(objects, 32))).max(axis=2)
        # A ray that grazes an edge can fall on its other side; no sort of triangles is perfect.
        assert (error > 2).sum() <= (2 if order == "EXACT" else 50)


@pytest.mark.parametrize("order", ["OBJECT", "TRIANGLE", "EXACT"])
def test_parallel_panes_and_a_wall_among_them(settings, order):
    settings.transparency = order
    for color, alpha, y in ((GREEN, 0.3, 0), (RED, 0.6, -1), (BLUE, 0.5, 2)):
        scenes.pane(scenes.glowing(color, alpha), (0, y, 0), size=4)
    scenes.pane(scenes.glowing((1, 1, 1)), (1, 1, 0))
    picture = scenes.preview()
    assert worst(picture[32, 16], over((BLUE, 0.5), (GREEN, 0.3), (RED, 0.6))) < 0.003
    assert worst(picture[32, 48], over(((1, 1, 1), 1), (GREEN, 0.3), (RED, 0.6))) < 0.003


def test_instances_are_sorted_among_other_objects(settings):
    settings.transparency = "OBJECT"
    red = scenes.pane(scenes.glowing(RED, 0.5))
    bpy.data.collections.new("Group").objects.link(red)
    red.location.y = 0
    bpy.ops.object.collection_instance_add(collection="Group", location=(0, 2, 0))
    scenes.pane(scenes.glowing(GREEN, 0.5), (0, 1, 0))
    assert worst(scenes.preview()[32, 32], over((RED, 0.5), (GREEN, 0.5), (RED, 0.5))) < 0.003


@pytest.mark.parametrize("order", ["OBJECT", "EXACT"])
def test_ties_are_broken_the_same_way_from_everywhere(settings, order):
    settings.transparency = order
    for color in (RED, GREEN):
        scenes.pane(scenes.glowing(color, 0.5))
    for direction in DIRECTIONS:
        scenes.camera(direction)
        assert worst(scenes.preview(16)[7:9, 7:9], over((RED, 0.5), (GREEN, 0.5))) < 0.003


def test_layers_beyond_the_limit_are_still_drawn_and_few_layers_end_early(monkeypatch):
    peels, peel = [], peeling.peel
    monkeypatch.setattr(peeling, "peel", lambda *given: peels.append(peel(*given)))
    layers = [((RED, GREEN, BLUE)[number % 3], 0.15) for number in range(12)]
    for count, (color, alpha) in enumerate(layers, start=1):
        scenes.pane(scenes.glowing(color, alpha), (0, -0.1 * count, 0))
        peels.clear()
        assert worst(scenes.preview(8)[4, 4], over(*layers[:count])) < 0.004
        assert len(peels) == min(count - 1, 8)


@pytest.mark.parametrize("order", ["OBJECT", "TRIANGLE", "EXACT"])
@pytest.mark.parametrize(
    ("blend", "expected"),
    [
        ("ALPHA", 0.75 * SKY + 0.25 * RED),
        ("PREMULTIPLIED", 0.75 * SKY + RED),
        ("ADDITIVE", SKY + 0.25 * RED),
        ("MULTIPLY", SKY * (0.75 + 0.25 * RED)),
    ],
)
def test_blend_modes(settings, order, blend, expected):
    settings.transparency = order
    scenes.pane(scenes.glowing(RED, 0.25)).active_material.cubemap_studio.blend = blend
    assert worst(scenes.preview()[32, 32], expected) < 0.003


def ramp():
    return np.broadcast_to(np.linspace(0, 1, 64)[:, None], (64, 64, 4))


@pytest.mark.parametrize("source", ["alpha image", "mask", "cut-out", "glTF clip"])
def test_alpha_from_images(source):
    surface = scenes.glowing(RED)
    scenes.pane(surface, size=4)
    own, alpha = surface.cubemap_studio, ramp()[0, :, :1]
    if source == "mask":
        own.opacity_mask = scenes.image(ramp(), is_data=True)
    else:
        texture = scenes.plug(surface, "Alpha", scenes.image(ramp()), "Alpha")
    if source == "cut-out":
        own.surface, own.threshold, alpha = "CUTOUT", 0.3, alpha > 0.3
    if source == "glTF clip":
        tree, alpha = surface.node_tree, alpha > 0.7
        less, inverse = (tree.nodes.new("ShaderNodeMath") for _ in range(2))
        less.operation, less.inputs[1].default_value = "LESS_THAN", 0.7
        inverse.operation, inverse.inputs[0].default_value = "SUBTRACT", 1
        tree.links.new(texture.outputs["Alpha"], less.inputs[0])
        tree.links.new(less.outputs[0], inverse.inputs[1])
        tree.links.new(inverse.outputs[0], scenes.principled(surface).inputs["Alpha"])
    # The image repeats, so its two ends are filtered into each other.
    assert worst(scenes.preview()[32, 2:-2], over((RED, alpha))[2:-2]) < 0.004


def test_the_switches(settings):
    own = scenes.pane(scenes.glowing(RED, 0.5)).active_material.cubemap_studio
    own.surface, own.opacity = "TRANSPARENT", 0.2
    assert worst(scenes.preview()[32, 32], over((RED, 0.2))) < 0.003
    settings.show_transparency = False
    assert worst(scenes.preview()[32, 32], RED) < 0.003
    own.surface = "OFF"
    assert np.ptp(scenes.preview()[32, 32]) < 0.03  # Solid mode's grey


def test_sorting_errors_are_where_the_orders_differ(settings):
    crossing_panes()
    exact = scenes.preview()
    settings.transparency = "OBJECT"
    wrong = abs(scenes.preview() - exact).max(axis=2) > 0.02
    settings.show_sorting_errors = True
    assert np.array_equal((scenes.preview() == (1, 0, 1)).all(axis=2), wrong)
    assert 100 < wrong.sum() < 3000


def test_glass_and_panes_combine_in_order():
    scenes.pane(scenes.glowing(RED, 0.5), (0, 2, 0), size=4)
    scenes.add(
        "cube", scenes.material(Base_Color=(0, 1, 1), Transmission_Weight=1, Roughness=0, IOR=1)
    )
    scenes.pane(scenes.glowing(RED, 0.25), (0, -2, 0), size=4)
    expected = 0.75 * over((RED, 0.5)) * (0, 1, 1) + 0.25 * RED
    assert worst(scenes.preview()[32, 30], expected) < 0.005


@pytest.mark.parametrize("x", [-1.5, -0.9, -0.3, 0.3, 0.9, 1.5])
def test_small_crossing_panes_show_wherever_they_are(tmp_path, x):
    """They are counted in a texture of one channel, which Vulkan reads in its own way."""
    scenes.sky(tmp_path, 0)
    for heading in (0.5, -0.5):
        scenes.pane(scenes.glowing((1, 1, 1), 0.5), (x, 0, x), 0.2, heading)
    scenes.front_camera()
    assert abs(scenes.preview(128).max() - 0.75) < 0.01
