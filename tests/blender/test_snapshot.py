import bmesh
import bpy
import metering
import numpy as np
import pytest
from mathutils import Matrix

import scenes
from cubemap_studio.drawing.environment import skies
from cubemap_studio.drawing.viewport.manager import manager
from support import worst

WHITE = (1, 1, 1)


@pytest.fixture(autouse=True)
def dark(tmp_path, settings):
    scenes.sky(tmp_path, 0)
    scenes.flat_world(0)
    scenes.front_camera(8)
    settings.enabled = True


def zoo():
    glow = scenes.glowing(WHITE)
    scenes.add("cube", glow, location=(-3, 0, 3), size=0.5).modifiers.new("", "ARRAY").count = 3
    keyed = scenes.add("cube", glow, location=(0, 0, 3), size=0.5)
    keyed.shape_key_add()
    key = keyed.shape_key_add()
    key.data[0].co.x, key.value = -2, 0.5

    bpy.ops.object.armature_add(location=(2, 0, 2))
    rig, limb = bpy.context.object, scenes.add("cube", glow, location=(2, 0, 3), size=0.6)
    limb.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
    limb.modifiers.new("", "ARMATURE").object = rig
    rig.pose.bones[0].rotation_quaternion = (0.9, 0, 0, -0.4)

    bpy.ops.object.text_add(location=(-3.5, 0, 1), rotation=(np.pi / 2, 0, 0))
    bpy.context.object.data.materials.append(scenes.glowing((1, 0, 0)))
    bpy.ops.curve.primitive_bezier_circle_add(location=(0, 0, 1), rotation=(1, 0, 0), radius=0.6)
    bpy.context.object.data.bevel_depth = 0.15
    bpy.context.object.data.materials.append(scenes.glowing((0, 1, 0)))

    two = scenes.add("cube", glow, location=(2.5, 0, 0.5), rotation=(0, 0, 0.7), size=1)
    two.data.materials.append(scenes.glowing((0, 0, 1)))
    two.data.polygons.foreach_set("material_index", [1, 1, 1, 0, 0, 0])

    group = bpy.data.collections.new("Group")
    group.objects.link(bpy.data.objects.new("Member", two.data))
    for x in (-3, -1):
        bpy.ops.object.collection_instance_add(collection="Group", location=(x, 0, -1))
    scenes.scatter(two, 3).location = (1.5, 0, -2.5)
    scenes.add("cube", glow).hide_set(True)
    bpy.context.object.hide_render = True
    bpy.context.collection.objects.link(bpy.data.objects.new("Empty", bpy.data.meshes.new("Empty")))
    scenes.add("cube", glow).scale = (0, 0, 0)


def test_every_kind_of_geometry_is_where_cycles_has_it(tmp_path):
    zoo()
    difference = abs(scenes.preview(128, 16) - scenes.cycles(tmp_path, 128, 16))
    assert difference.max() < 0.4
    assert difference.mean() < 0.01


def test_instances_share_their_mesh_and_few_draw_calls():
    source = scenes.add("monkey", scenes.glowing(WHITE))
    scenes.scatter(source, 100)
    frame = scenes.viewport_frame()
    calls = frame.opaque.draw_list.calls
    assert sum(call.instances for call in calls) == 10001
    assert len(calls) < 100
    assert len(frame.visible.snapshot.table.submeshes) == 1


def test_orbiting_uploads_nothing(scene):
    zoo()
    scenes.viewport()
    before = metering.uploads.copy()
    scene.camera.location.x += 1
    scenes.viewport()
    assert metering.uploads == before


def test_moving_uploads_only_the_matrix():
    zoo()
    monkey = scenes.add("monkey", scenes.glowing(WHITE))
    scenes.viewport()
    before = metering.uploads.copy()
    monkey.location.z -= 1
    picture = scenes.viewport()
    # Four texels, each as a triangle whose corners hold its place and its value.
    assert metering.uploads - before == {"vertices": 4 * 3 * (8 + 16)}
    assert np.array_equal(picture, scenes.preview())


def test_editing_one_mesh_uploads_that_mesh_alone():
    scenes.add("uv_sphere", scenes.glowing(WHITE), location=(2, 0, 0))
    cube = scenes.add("cube", scenes.glowing(WHITE))
    scenes.viewport()
    before = metering.uploads["vertices"]
    cube.data.transform(Matrix.Scale(0.5, 4))
    cube.data.update()
    scenes.viewport()
    assert metering.uploads["vertices"] - before == 4 * (24 * 10 + 36)


def in_edit_mode(cube):
    bpy.context.view_layer.objects.active = cube
    bpy.ops.object.mode_set(mode="EDIT")
    mesh = bmesh.from_edit_mesh(cube.data)
    bmesh.ops.translate(mesh, verts=mesh.verts, vec=(3, 0, 0))
    bmesh.update_edit_mesh(cube.data)


def played(cube):
    cube.keyframe_insert("location", frame=1)
    cube.location.x = 3
    cube.keyframe_insert("location", frame=9)
    bpy.context.scene.frame_set(1)
    scenes.viewport()
    bpy.context.scene.frame_set(9)


CHANGES = {
    "edited": in_edit_mode,
    "played": played,
    "hidden": lambda cube: cube.hide_set(True),
    "deleted": lambda cube: bpy.data.objects.remove(cube),
    "as wire": lambda cube: setattr(cube, "display_type", "WIRE"),
    "modified": lambda cube: cube.modifiers.new("", "BUILD"),
    "darkened": lambda cube: cube.data.materials.__setitem__(0, scenes.glowing((0, 0, 0))),
    "dimmed": lambda cube: setattr(
        scenes.principled(cube.active_material).inputs["Emission Color"], "default_value", (0,) * 4
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_copy_follows(change):
    cube = scenes.add("cube", scenes.glowing(WHITE))
    assert worst(scenes.viewport()[32, 32], 1) < 0.01
    CHANGES[change](cube)
    assert scenes.viewport()[32, 32].max() < 0.06


def test_each_view_layer_has_its_own_objects(scene):
    cube, other = scenes.add("cube", scenes.glowing(WHITE)), scene.view_layers.new("Other")
    cube.hide_set(True, view_layer=other)
    assert scenes.viewport()[32, 32, 0] == 1
    with bpy.context.temp_override(view_layer=other):
        assert scenes.viewport()[32, 32, 0] == 0


@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 1, 1), (2, -0.5, 1), (-1, -3, -2)])
def test_normals_and_culling_under_any_scale(tmp_path, settings, scale):
    settings.lighting = "SCENE"
    chalk = scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0)
    chalk.use_backface_culling = True
    scenes.add("uv_sphere", chalk, smooth=True, rotation=(0.3, 0.5, 0.2)).scale = scale
    bpy.ops.object.light_add(type="SUN", rotation=(1, 0.5, 0))
    assert abs(scenes.preview(64, 16) - scenes.cycles(tmp_path)).mean() < 0.001


def test_custom_normals(settings):
    settings.lighting = "SCENE"
    wall = scenes.pane(scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0))
    wall.data.shade_smooth()
    wall.data.normals_split_custom_set([(0.6, 0, 0.8)] * 4)
    bpy.ops.object.light_add(type="SUN", rotation=(np.pi / 2, 0, 0))
    assert worst(scenes.preview()[32, 32], 0.8 / np.pi) < 0.002


def test_an_object_that_a_keyframe_hides_goes_and_comes_back(scene):
    cube = scenes.add("cube", scenes.glowing((1, 0, 0)))
    for frame, is_hidden in ((1, False), (2, True), (3, False)):
        cube.hide_viewport = is_hidden
        cube.keyframe_insert("hide_viewport", frame=frame)
    for frame in (1, 2, 3):
        scene.frame_set(frame)
        assert (worst(scenes.viewport()[32, 32], (1, 0, 0)) < 0.01) == (frame != 2)


def test_a_deforming_mesh_under_a_sky_uploads_its_points_alone(scene):
    def follow(shades_all):
        before = metering.uploads["vertices"]
        renderer.sync(bpy.context.evaluated_depsgraph_get(), skies.require(scene), shades_all)
        assert all(each.batch_with(()) for each in renderer.snapshot.table.submeshes.values())
        return metering.uploads["vertices"] - before

    grid = scenes.add("grid", x_subdivisions=20, y_subdivisions=20)
    grid.modifiers.new("", "WAVE")
    scenes.viewport()
    renderer = manager.renderer_of(bpy.context)
    for frame in (2, 3):
        scene.frame_set(frame)
        uploaded = follow(shades_all=False)
    assert uploaded == 4 * 4 * 21 * 21
    grid.data.materials.append(scenes.glowing(WHITE))
    assert follow(shades_all=False) > 4 * 10 * 4 * 20 * 20
    assert np.array_equal(scenes.viewport(), scenes.preview())
