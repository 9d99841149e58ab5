"""Saved pictures show what a render shows: its objects, and its materials' outputs."""

import bpy
import levels
import numpy as np
import pytest

import scenes
from cubemap_studio.drawing.offscreen.saving import Picture
from cubemap_studio.drawing.state.view import View
from cubemap_studio.scene.instance_attributes import CAN_READ_INSTANCES
from node_graphs import Graph
from support import save_8bit

RED, GREEN, SKY = (1, 0, 0), (0, 1, 0), 0.2
SIZE = 24


@pytest.fixture(autouse=True)
def from_above(scene, settings, tmp_path):
    scenes.sky(tmp_path, SKY)
    scenes.flat_world(SKY)
    scenes.camera((0, 0, 10), type="ORTHO", ortho_scale=2.4)
    scene.render.engine, settings.lighting, settings.show_shadows = "CYCLES", "SCENE", False


def saved(folder, samples=2, frames=None):
    """Returns the pictures of Save Preview, and its warnings."""
    paths, warnings = Picture(folder / "ours.exr", True, samples).save(
        lambda: View.of_scene(bpy.context.evaluated_depsgraph_get(), (SIZE, SIZE)), frames
    )
    return [scenes.load_float(path) for path in paths], warnings


def middle(picture):
    return picture[8:16, 8:16].mean(axis=(0, 1))


def sheet(color=GREEN, size=2, **options):
    return scenes.add("plane", scenes.glowing(color), size=size, **options)


def geometry_nodes(obj):
    """Returns a new modifier's tree, its input and its output."""
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    obj.modifiers.new("Nodes", "NODES").node_group = tree
    ends = (tree.nodes.new(f"NodeGroup{kind}") for kind in ("Input", "Output"))
    return tree, next(ends).outputs[0], next(ends).inputs[0]


def in_own_collection(*objects, is_in_scene=False):
    collection = bpy.data.collections.new("Own")
    for each in objects:
        bpy.context.scene.collection.objects.unlink(each)
        collection.objects.link(each)
    if is_in_scene:
        bpy.context.scene.collection.children.link(collection)
    return collection


def hidden_by_its_eye(_):
    sheet().hide_set(True)


def disabled_in_viewports(_):
    sheet().hide_viewport = True


def shown_as_wire(_):
    sheet().display_type = "WIRE"


def made_by_a_render_modifier(_):
    array = sheet(location=(-4, 0, 0)).modifiers.new("", "ARRAY")
    array.count, array.show_viewport = 3, False


def collider_in_a_prefab(_):
    collider = sheet(RED, location=(0, 0, 1))
    collider.hide_render = True
    bpy.ops.object.collection_instance_add(collection=in_own_collection(collider, sheet()).name)


def instance_that_cameras_miss(_):
    sheet(location=(0, 0, -1))
    bpy.ops.object.collection_instance_add(collection=in_own_collection(sheet(RED)).name)
    bpy.context.object.visible_camera = False


def hidden_instancer(_):
    carrier = sheet(RED)
    carrier.instance_type, carrier.show_instancer_for_render = "FACES", False
    sheet(location=(0, 0, -1)).parent = carrier


def hidden_emitter(_):
    sheet(location=(0, 0, -1))
    emitter = sheet(RED)
    emitter.modifiers.new("", "PARTICLE_SYSTEM")
    emitter.particle_systems[0].settings.count, emitter.show_instancer_for_render = 0, False


def indirect_only(_):
    sheet(location=(0, 0, -1))
    collection = in_own_collection(sheet(RED), is_in_scene=True)
    bpy.context.view_layer.layer_collection.children[collection.name].indirect_only = True


def output_in_a_group(_):
    group = bpy.data.node_groups.new("Look", "ShaderNodeTree")
    group.interface.new_socket("Tint", socket_type="NodeSocketColor")
    kinds = "NodeGroupInput", "ShaderNodeEmission", "ShaderNodeOutputMaterial"
    tint, glow, output = map(group.nodes.new, kinds)
    output.target = "CYCLES"
    group.links.new(tint.outputs[0], glow.inputs[0])
    group.links.new(glow.outputs[0], output.inputs[0])
    node = sheet(RED).active_material.node_tree.nodes.new("ShaderNodeGroup")
    node.node_tree = group
    node.inputs[0].default_value = (*GREEN, 1)


def hair_curves(_):
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves(17 * [3])
    places = [(x / 10, y, 0) for x in range(-8, 9) for y in (-1, 0, 1)]
    hair.attributes["position"].data.foreach_set("vector", np.ravel(places))
    radius = hair.attributes.get("radius") or hair.attributes.new("radius", "FLOAT", "POINT")
    radius.data.foreach_set("value", 51 * [0.06])
    hair.attributes.new("tint", "FLOAT_COLOR", "CURVE").data.foreach_set("color", 17 * [0, 1, 0, 1])
    hair.materials.append(showing_attribute("GEOMETRY"))
    bpy.context.scene.collection.objects.link(bpy.data.objects.new("Hair", hair))


def point_cloud(_):
    tree, _, output = geometry_nodes(sheet(RED))
    points, paint = (tree.nodes.new(f"GeometryNode{kind}") for kind in ("Points", "SetMaterial"))
    points.inputs["Radius"].default_value = 0.8
    paint.inputs["Material"].default_value = scenes.glowing(GREEN)
    tree.links.new(points.outputs[0], paint.inputs[0])
    tree.links.new(paint.outputs[0], output)


def showing_attribute(kind):
    g = Graph()
    return g.show(g("Emission", g("Attribute", attribute_type=kind, attribute_name="tint")))


def property_of_an_object(_):
    scenes.add("plane", showing_attribute("OBJECT"))["tint"] = 0.0, 1.0, 0.0


def property_of_an_instancer(_):
    inner = scenes.add("plane", showing_attribute("INSTANCER"))
    inner["tint"] = 1.0, 0.0, 0.0
    bpy.ops.object.collection_instance_add(collection=in_own_collection(inner).name)
    bpy.context.object["tint"] = 0.0, 1.0, 0.0


def attribute_of_instances(_):
    """Of three instances in a row, whose colours are their places less (0, -1, 0)."""
    if not CAN_READ_INSTANCES:
        pytest.skip("Python can read them from Blender 4.5 on; a warning says so")
    tree, mesh, output = geometry_nodes(scenes.add("plane", showing_attribute("INSTANCER")))
    kinds = "MeshLine", "InstanceOnPoints", "StoreNamedAttribute", "InputPosition"
    line, scatter, store, place = (tree.nodes.new(f"GeometryNode{kind}") for kind in kinds)
    line.inputs["Count"].default_value = 3
    line.inputs["Start Location"].default_value = -2, 0, 0
    line.inputs["Offset"].default_value = 2, 0, 0
    store.data_type, store.domain = "FLOAT_VECTOR", "INSTANCE"
    store.inputs["Name"].default_value = "tint"
    shift = tree.nodes.new("ShaderNodeVectorMath")
    shift.inputs[1].default_value = GREEN
    for start, end in (
        (line.outputs[0], scatter.inputs["Points"]),
        (mesh, scatter.inputs["Instance"]),
        (scatter.outputs[0], store.inputs[0]),
        (place.outputs[0], shift.inputs[0]),
        (shift.outputs[0], store.inputs["Value"]),
        (store.outputs[0], output),
    ):
        tree.links.new(start, end)


def showing_files(paths_and_colors, source):
    for path, color in paths_and_colors.items():
        save_8bit(path, np.broadcast_to(color, (4, 4, 3)))
    image = bpy.data.images.load(str(next(iter(paths_and_colors))))
    image.source = source
    plane = sheet((0, 0, 0))
    return plane, scenes.plug(plane.active_material, "Emission Color", image)


def udim_tile(folder):
    tiles = {1001: RED, 1002: RED, 1012: GREEN}
    plane, node = showing_files({folder / f"a.{n}.png": c for n, c in tiles.items()}, "TILED")
    node.image.filepath = str(folder / "a.<UDIM>.png")
    for number in tiles.keys() - {tile.number for tile in node.image.tiles}:
        node.image.tiles.new(number)
    for corner in plane.data.uv_layers[0].uv:
        corner.vector = np.add(corner.vector, 1)
    return node.image


def packed_udim_tile(folder):
    udim_tile(folder).pack()
    for path in folder.glob("a.*.png"):
        path.unlink()


def image_sequence(folder):
    frames = {folder / f"a_{n:03}.png": c for n, c in ((7, RED), (8, GREEN), (9, (0, 0, 1)))}
    user = showing_files(frames, "SEQUENCE")[1].image_user
    user.frame_start, user.frame_offset, user.frame_duration, user.use_cyclic = 3, 6, 3, True
    bpy.context.scene.frame_set(7)


@pytest.mark.parametrize(
    "build",
    [
        hidden_by_its_eye,
        disabled_in_viewports,
        shown_as_wire,
        made_by_a_render_modifier,
        collider_in_a_prefab,
        hidden_instancer,
        instance_that_cameras_miss,
        hidden_emitter,
        indirect_only,
        output_in_a_group,
        hair_curves,
        point_cloud,
        property_of_an_object,
        property_of_an_instancer,
        attribute_of_instances,
        udim_tile,
        packed_udim_tile,
        image_sequence,
    ],
)
def test_green_shows_as_in_cycles(build, tmp_path):
    build(tmp_path)
    (ours,), warnings = saved(tmp_path)
    assert middle(scenes.cycles(tmp_path, SIZE, 4)) == pytest.approx(GREEN, abs=0.02)
    assert middle(ours) == pytest.approx(GREEN, abs=0.02)
    assert not warnings


def test_an_animation_follows_its_sequence_and_its_keyed_visibility(scene, tmp_path):
    image_sequence(tmp_path)
    cover = sheet((1, 1, 1), location=(0, 0, 1))
    for frame, is_hidden in ((3, True), (5, False), (6, True)):
        cover.hide_render = is_hidden
        cover.keyframe_insert("hide_render", frame=frame)
    before = scene.render.engine, len(bpy.data.scenes), len(bpy.data.images)
    pictures, _ = saved(tmp_path, 1, range(3, 7))
    expected = RED, GREEN, (1, 1, 1), RED
    assert np.array([*map(middle, pictures)]) == pytest.approx(np.array(expected), abs=0.02)
    assert (scene.render.engine, len(bpy.data.scenes)) == before[:2]


def test_a_preview_bake_has_no_collider(settings, tmp_path):
    collider_in_a_prefab(tmp_path)
    bpy.context.scene.cursor.location = 0, 0, 2
    bake = settings.bake
    bake.engine, bake.size, bake.format, bake.folder = "PREVIEW", 16, "EXR", str(tmp_path)
    bake.name = "cubemap"
    bpy.ops.cubemap_studio.bake()
    assert scenes.load_float_faces(tmp_path).max(axis=(0, 1, 2)) == pytest.approx(
        (SKY, 1, SKY), abs=0.01
    )


def test_rigid_bodies_keep_a_simulation_that_is_not_baked(scene, tmp_path):
    sheet(location=(0, 0, -1))
    sheet(RED)
    bpy.ops.rigidbody.object_add()
    pictures, warnings = saved(tmp_path, 1, range(1, 16))
    assert (*middle(pictures[0]), *middle(pictures[-1])) == pytest.approx((*RED, *GREEN), abs=0.01)
    assert "not baked" in warnings[0]


@pytest.mark.parametrize("is_clear", [False, True])
def test_it_is_a_render_engine(scene, tmp_path, is_clear):
    sheet(size=1, location=(0, 0.7, 0)).hide_viewport = True
    scene.render.engine, scene.render.film_transparent = "CUBEMAP_STUDIO", is_clear
    picture = scenes.rendered(tmp_path, SIZE)
    assert picture[4, 12] == pytest.approx(GREEN, abs=0.01)
    assert picture[20, 12] == pytest.approx(3 * [0 if is_clear else SKY], abs=0.01)


def test_its_render_shows_a_world_without_a_picture(scene, settings, tmp_path):
    scenes.direction_world()
    scene.render.engine, settings.sky_source = "CUBEMAP_STUDIO", "WORLD"
    assert middle(scenes.rendered(tmp_path, SIZE)) == pytest.approx((0.5, 0.5, 0), abs=0.02)


def floor_and_lamp():
    floor = scenes.add("plane", scenes.material(Base_Color=(0.5, 0.5, 0.5), Roughness=0.5), size=4)
    return floor, levels.lamp("POINT", (0, 0, 2), energy=60, shadow_soft_size=0.02)


def linked_to(*objects, state="INCLUDE"):
    collection = bpy.data.collections.new("Linked")
    for each in objects:
        collection.objects.link(each)
    for link in collection.collection_objects:
        link.light_linking.link_state = state
    return collection


def lights_another(_floor, lamp):
    lamp.light_linking.receiver_collection = linked_to(sheet(location=(9, 0, 0)))


def lights_only_it(floor, lamp):
    lamp.light_linking.receiver_collection = linked_to(floor)


def excludes_it(floor, lamp):
    lamp.light_linking.receiver_collection = linked_to(floor, state="EXCLUDE")


def is_not_blocked(_floor, lamp):
    bpy.context.scene.cubemap_studio.show_shadows = True
    shade = sheet((0, 0, 0), size=0.2, location=(0, 0, 1.8))
    shade.visible_camera = False
    lamp.light_linking.blocker_collection = linked_to(shade, state="EXCLUDE")


def lights_nothing_matte(_floor, lamp):
    lamp.visible_diffuse = False


def has_no_highlight(_floor, lamp):
    lamp.visible_glossy = False


@pytest.mark.parametrize(
    "change",
    [
        lights_another,
        lights_only_it,
        excludes_it,
        is_not_blocked,
        lights_nothing_matte,
        has_no_highlight,
    ],
)
def test_a_lamp_lights_what_it_does_in_cycles(change, tmp_path):
    change(*floor_and_lamp())
    (ours,), warnings = saved(tmp_path)
    assert middle(ours) == pytest.approx(middle(scenes.cycles(tmp_path, SIZE)), abs=0.015)
    assert not warnings


def test_the_viewport_follows_a_change_of_light_linking(settings):
    settings.enabled = True
    floor, lamp = floor_and_lamp()
    lit = middle(scenes.viewport(SIZE))
    lamp.light_linking.receiver_collection = collection = linked_to(floor, state="EXCLUDE")
    assert middle(scenes.viewport(SIZE))[0] < lit[0] - 0.1
    collection.collection_objects[0].light_linking.link_state = "INCLUDE"
    assert middle(scenes.viewport(SIZE)) == pytest.approx(lit)


def test_drawing_goes_on_after_blender_has_rendered_grease_pencil(tmp_path):
    sheet()
    is_new = bpy.app.version >= (4, 3, 0)
    add = bpy.ops.object.grease_pencil_add if is_new else bpy.ops.object.gpencil_add
    add(type="STROKE", location=(9, 0, 0))
    for _ in range(2):
        scenes.cycles(tmp_path, SIZE, 1)
        assert middle(saved(tmp_path)[0][0]) == pytest.approx(GREEN, abs=0.02)


def test_a_holdout_is_black_or_clear(tmp_path):
    sheet(location=(0, 0, -1))
    sheet(RED).is_holdout = True
    assert middle(saved(tmp_path)[0][0]) == pytest.approx(middle(scenes.cycles(tmp_path, SIZE, 1)))
    assert middle(scenes.preview(SIZE, transparent=True))[3] == 0
