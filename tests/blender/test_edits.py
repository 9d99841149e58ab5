"""Edits cost what they change, and leave nothing stale."""

import random

import bpy
import levels
import metering
import numpy as np
import pytest

import scenes
from cubemap_studio.drawing import device, programs
from cubemap_studio.drawing.frame import Quality
from cubemap_studio.drawing.materials import table
from cubemap_studio.drawing.scene import reading
from cubemap_studio.drawing.scene.ray_scene import ray_tables
from node_graphs import Graph
from support import direction_faces, worst


@pytest.fixture(autouse=True)
def lit(tmp_path, settings):
    scenes.sky(tmp_path, direction_faces(8))
    scenes.camera((0, -9, 5))
    settings.enabled, settings.lighting, settings.show_shadows = True, "SCENE", False


def counted(monkeypatch, module, name):
    calls, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(given) or real(*given))
    return calls


def crowd(count=40):
    paint = levels.matte(0.5)
    for number in range(count):
        scenes.add("cube", paint, size=0.4, location=(number % 8 - 4, number // 8 - 2, 0))
    levels.lamp("POINT", energy=300)
    scenes.viewport()
    return bpy.data.objects


def test_what_changes_no_pixel_keeps_the_picture(scene):
    objects, renderer = crowd(3), scenes.viewport_renderer()
    empty = bpy.data.objects.new("Empty", None)
    for edit in (
        lambda: objects["Cube"].select_set(True),
        lambda: setattr(scene.cursor, "location", (1, 2, 3)),
        lambda: setattr(objects["Cube"], "name", "Crate"),
        lambda: scene.collection.objects.link(empty),
        lambda: setattr(empty, "location", (1, 0, 0)),
        lambda: setattr(scene.cubemap_studio.bake, "size", 64),
    ):
        before = renderer.revision, renderer.outline_revision, metering.uploads.copy()
        edit()
        scenes.viewport_frame()
        assert (renderer.revision, renderer.outline_revision, metering.uploads) == before


def undo_a_move():
    # Blender reloads whatever was new in the step that it goes back to.
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo_push()
    bpy.data.objects["Cube.007"].location.z = 2
    bpy.ops.ed.undo_push()
    scenes.viewport()
    bpy.ops.ed.undo()


@pytest.mark.parametrize("edit", ["add", "delete", "undo", "lamp", "hide"])
def test_no_other_mesh_is_read_or_uploaded_again(monkeypatch, edit):
    objects = crowd()
    read, before = counted(monkeypatch, reading, "Geometry"), metering.uploads["vertices"]
    {
        "add": lambda: scenes.add("cube", size=0.4, location=(0, 0, 2)),
        "delete": lambda: objects.remove(objects["Cube.007"]),
        "undo": undo_a_move,
        "lamp": lambda: setattr(objects["Point"], "location", (1, 1, 2)),
        "hide": lambda: objects["Cube.007"].hide_set(True),
    }[edit]()
    picture = scenes.viewport()
    assert len(read) <= (edit in ("add", "undo"))
    assert metering.uploads["vertices"] - before < 2 * 4 * (24 * 10 + 36)
    assert worst(picture, scenes.preview()) < 0.001


def test_a_groups_slider_and_an_image_have_only_their_users_read(monkeypatch):
    group = bpy.data.node_groups.new("Group", "ShaderNodeTree")
    group.interface.new_socket("Value", in_out="OUTPUT", socket_type="NodeSocketFloat")
    slider = group.nodes.new("ShaderNodeValue").outputs[0]
    group.links.new(slider, group.nodes.new("NodeGroupOutput").inputs[0])
    materials = [levels.matte(0.5) for _ in range(4)]
    tree = materials[0].node_tree
    (node := tree.nodes.new("ShaderNodeGroup")).node_tree = group
    tree.links.new(node.outputs[0], scenes.principled(materials[0]).inputs["Base Color"])
    image = scenes.plug(materials[1], "Base Color", scenes.image(np.ones((2, 2, 4)))).image
    for x, each in enumerate(materials):
        scenes.add("cube", each, size=1, location=(x - 1.5, 0, 0))
    scenes.viewport()
    read = counted(monkeypatch, table, "read_material")
    scenes.viewport()
    assert not read
    slider.default_value = 0.9
    scenes.viewport()
    image.pixels.foreach_set(np.float32([1, 0, 0, 1] * 4))  # Blender reports no update for this.
    picture = scenes.viewport()
    assert [given[0].name for given in read] == [each.name for each in materials[:2]]
    assert worst(picture, scenes.preview()) < 0.001


def test_one_of_two_mirrors_in_a_plane_is_lifted():
    first, _ = (scenes.add("plane", levels.chrome(), location=(x, 0, 0)) for x in (-1, 1))
    scenes.add("cube", scenes.glowing((1, 0, 0)), location=(0, 2, 1.5))
    assert len(scenes.viewport_frame().visible.flat_mirrors) == 1
    first.location.z = 0.3
    assert len(scenes.viewport_frame().visible.flat_mirrors) == 2
    assert worst(scenes.viewport(), scenes.preview()) < 0.001


def test_bounds_shrink_again():
    cube = scenes.add("cube")
    for height in (0, 1000, 0):
        cube.location.z = height
        assert scenes.viewport_frame().visible.everything.bounds[1, 2] == height + 1


def random_edit(rng, surfaces):
    scene = bpy.context.scene
    obj = rng.choice([each for each in scene.objects if each.type == "MESH"])
    place = [rng.uniform(-3, 3) for _ in range(3)]
    shader = scenes.principled(bpy.data.materials[rng.choice(surfaces)]).inputs

    def duplicate():
        scene.collection.objects.link(twin := obj.copy())
        twin.location = place

    def push_a_point():
        obj.data.vertices[0].co.x += 0.3
        obj.data.update()

    def undo():
        bpy.ops.ed.undo_push()
        obj.scale.x *= 2
        bpy.ops.ed.undo_push()
        scenes.viewport_frame()
        bpy.ops.ed.undo()

    edits = [
        duplicate,
        push_a_point,
        undo,
        lambda: scenes.add("cone", bpy.data.materials[rng.choice(surfaces)], location=place),
        lambda: bpy.data.objects.remove(obj) if len(scene.objects) > 9 else None,
        lambda: setattr(obj, "location", place),
        lambda: setattr(obj, "active_material", bpy.data.materials[rng.choice(surfaces)]),
        lambda: setattr(obj, "visible_shadow", not obj.visible_shadow),
        lambda: setattr(obj, "display_type", rng.choice(["WIRE", "TEXTURED"])),
        lambda: setattr(obj.cubemap_studio, "outline", not obj.cubemap_studio.outline),
        lambda: obj.hide_set(not obj.hide_get()),
        lambda: obj.modifiers.clear() if obj.modifiers else obj.modifiers.new("", "WAVE"),
        lambda: scene.frame_set(rng.randint(1, 20)),
        lambda: setattr(bpy.data.objects["Point"], "location", place),
        lambda: setattr(bpy.data.objects["Instances"], "location", place),
        lambda: setattr(bpy.data.objects["Member"], "location", np.divide(place, 3)),
        lambda: setattr(shader["Alpha"], "default_value", rng.choice([1, 0.5])),
        lambda: setattr(shader["Metallic"], "default_value", rng.choice([0, 1])),
        lambda: setattr(scene.cubemap_studio, "sky_rotation", place[0]),
    ]
    rng.choice(edits)()


@pytest.mark.parametrize(("seed", "has_shadows"), [(1, False), (2, False), (3, True)])
@pytest.mark.slow
def test_random_edits_leave_what_a_fresh_renderer_draws(settings, seed, has_shadows):
    rng, settings.show_shadows = random.Random(seed), has_shadows
    surfaces = [levels.matte((rng.random(), rng.random(), 0.5)) for _ in range(3)]
    for number in range(20):
        place = [rng.uniform(-3, 3) for _ in range(3)]
        scenes.add("cube", surfaces[number % 3], size=0.7, location=place)
    group = bpy.data.collections.new("Group")
    group.objects.link(bpy.data.objects.new("Member", bpy.context.object.data.copy()))
    bpy.ops.object.collection_instance_add(collection="Group")
    bpy.context.object.name = "Instances"
    levels.lamp("POINT", energy=300)
    names = [each.name for each in surfaces]
    for step in range(3 if has_shadows else 25):
        for _ in range(10 if has_shadows else 3):
            random_edit(rng, names)
            if rng.random() < 0.7:
                scenes.viewport(quality=Quality.MOVING)
        differences = abs(scenes.viewport() - scenes.preview()).max(axis=2)
        # Where two surfaces meet, their order may decide a pixel.
        assert (differences > 0.02).mean() < 0.002, step


def test_what_a_view_cannot_see_is_not_drawn():
    scenes.add("cube", levels.matte(0.5))
    scenes.add("uv_sphere", levels.matte(0.5), segments=200, ring_count=100, location=(0, -30, 0))
    before = device.drawn["triangles"]
    scenes.viewport()
    assert device.drawn["triangles"] - before == 12


def test_a_redraw_is_limited_by_triangles_however_quickly_its_draws_return(monkeypatch, settings):
    monkeypatch.setattr(device.traffic, "MOST_TRIANGLES", 10_000)
    settings.show_shadows = True
    scenes.add("uv_sphere", levels.matte(0.5))
    frame, before = scenes.viewport_frame(is_prepared=False), device.drawn["triangles"]
    assert not scenes.viewport_renderer().prepare(frame, device.Budget(frame.compiling, 1000))
    assert device.drawn["triangles"] - before < 20_000


def test_trees_are_built_in_steps_and_kept():
    grid = scenes.add("grid", x_subdivisions=200, y_subdivisions=200)
    assert len(list(ray_tables(scenes.viewport_frame().visible))) > 30
    grid.location.z = 1
    assert len(list(ray_tables(scenes.viewport_frame().visible))) < 3


def test_programs_that_no_material_uses_are_freed(monkeypatch):
    monkeypatch.setattr(programs, "SPARE_PROGRAMS", 1)
    programs.release_programs()
    wall = scenes.pane(None)
    for kind in ("TexChecker", "TexGradient", "TexWhiteNoise"):
        g = Graph()
        wall.active_material = g.show(g("Emission", g(kind)))
        picture = scenes.viewport()
    before, materials = len(programs._programs), scenes.viewport_renderer().snapshot.materials
    programs.evict_programs({source for each in materials for source in each.sources})
    assert len(programs._programs) == before - 1
    assert np.array_equal(scenes.viewport(), picture)


def test_a_preview_bake_draws_each_live_probe_once(tmp_path, settings, monkeypatch):
    from cubemap_studio.drawing.passes import probes

    for x in range(4):
        scenes.add("uv_sphere", levels.chrome(), radius=0.3, location=(3 * x, 0.5, 0))
        levels.box_probe((3 * x, 0, 0), (1, 1, 1))
    bake, faces = settings.bake, counted(monkeypatch, probes, "copy_face")
    bake.folder, bake.engine, bake.size, bake.origin = str(tmp_path), "PREVIEW", 8, "PROBES"
    bpy.ops.cubemap_studio.bake()
    assert len(faces) == 4 * 6 * probes.BOUNCES


def test_a_mirror_shows_the_attribute_that_a_material_names_now():
    g = Graph()
    attribute = g("Attribute", attribute_name="Red")
    wall = scenes.pane(g.show(g("Emission", attribute)), (0, -20, 0), size=40)
    for name, color in (("Red", (1, 0, 0, 1)), ("Green", (0, 1, 0, 1))):
        layer = wall.data.color_attributes.new(name, "FLOAT_COLOR", "POINT")
        layer.data.foreach_set("color", 4 * color)
    scenes.pane(levels.chrome())
    scenes.front_camera()

    def reflected():
        return scenes.picture_of(scenes.viewport_frame(16), samples=2)[8, 8]

    assert reflected().argmax() == 0
    attribute.node.attribute_name = "Green"
    assert reflected().argmax() == 1
