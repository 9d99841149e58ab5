"""What is animated, rigged or simulated arrives in its present pose."""

import bpy
import levels
import numpy as np
import pytest

import scenes
from random_levels import rigged, stage
from shipping import distance_when_read_back, named, read_back, ship

pytestmark = pytest.mark.usefixtures("new_file")


def bounds_of(name):
    obj = bpy.data.objects[name].evaluated_get(bpy.context.evaluated_depsgraph_get())
    points = np.array([obj.matrix_world @ vertex.co for vertex in obj.data.vertices])
    return np.array([points.min(axis=0), points.max(axis=0)])


def shift_when_read_back(folder, name="Cube"):
    before = bounds_of(name)
    ship(folder)
    assert np.allclose(bounds_of(name), before)
    read_back(folder)
    return abs(bounds_of(name) - before).max()


def test_a_skin_with_its_shape_keys_and_its_own_action_arrives_in_the_present_pose(tmp_path):
    stage()
    rigged()
    model = ship(tmp_path / "first")
    assert list(named(model["animations"])) == ["Slide"]
    assert "skin" in named(model["nodes"])["Arm"]
    assert model["meshes"][0]["extras"]["targetNames"] == ["Wide"]
    assert distance_when_read_back(tmp_path) < 0.003


def test_what_a_bone_holds_and_what_is_animated_are_in_their_places(tmp_path):
    stage()
    bone, held = rigged(), scenes.add("cone", levels.matte(0.1), location=(1, 0, 1))
    held.parent, held.parent_type, held.parent_bone = bone.id_data, "BONE", bone.name
    sliding = scenes.add("cube", levels.matte(0.9), location=(-2, 0, 0), size=1)
    for frame in (1, 9):
        sliding.location.z = frame / 4
        sliding.keyframe_insert("location", frame=frame)
    bpy.context.scene.frame_set(3)
    ship(tmp_path)
    before = scenes.cycles(tmp_path, 48, 8)
    read_back(tmp_path)
    for obj in bpy.data.objects:
        obj.animation_data_clear()  # The nodes themselves hold the present pose.
    assert abs(scenes.cycles(tmp_path, 48, 8) - before).mean() < 0.003


@pytest.mark.parametrize("mode", ["AXIS_ANGLE", "QUATERNION"])
def test_what_is_animated_keeps_its_turn_in_any_rotation_mode(tmp_path, mode):
    cube = scenes.add("cube")
    cube.keyframe_insert("location")
    cube.rotation_mode = mode
    cube.rotation_axis_angle, cube.delta_rotation_quaternion = (np.pi / 2, 0, 0, 1), (1, 0, 0, 1)
    bpy.context.view_layer.update()
    matrix = np.array(cube.matrix_world)
    ship(tmp_path)
    read_back(tmp_path)
    assert np.allclose(bpy.data.objects["Cube"].matrix_world, matrix, atol=1e-5)


def test_what_is_animated_stays_at_the_vertex_that_is_its_parent(tmp_path):
    parent, child = scenes.add("cube", location=(1, 2, 3), rotation=(0, 1, 0)), scenes.add("cone")
    child.parent, child.parent_type, child.parent_vertices = parent, "VERTEX", (5, 0, 0)
    child.keyframe_insert("location")
    bpy.context.view_layer.update()
    matrix = np.array(child.matrix_world)
    ship(tmp_path)
    read_back(tmp_path)
    assert np.allclose(bpy.data.objects["Cone"].matrix_world, matrix, atol=1e-5)


@pytest.mark.parametrize(("start", "is_stashed"), [(1, True), (15, False), (50, False)])
def test_a_strip_counts_as_it_does_in_blender_and_its_action_arrives(tmp_path, start, is_stashed):
    cube = scenes.add("cube")
    for frame, cube.location.x in ((1, 2), (11, 5)):
        cube.keyframe_insert("location", frame=frame)
    data = cube.animation_data
    (track := data.nla_tracks.new()).mute = is_stashed
    track.strips.new("Slide", start, data.action)
    data.action, cube.location.x = None, 0
    bpy.context.scene.frame_set(20)
    place, model = cube.location.x, ship(tmp_path)
    assert len(model["animations"]) == 1
    assert model["nodes"][0].get("translation", [0])[0] == pytest.approx(place)


def test_what_is_animated_stays_on_the_path_that_is_its_parent(tmp_path):
    bpy.ops.curve.primitive_bezier_circle_add(radius=5)
    path, cube = bpy.context.object, scenes.add("cube")
    path.data.use_path, cube.parent = True, path
    cube.keyframe_insert("rotation_euler")
    assert shift_when_read_back(tmp_path) < 1e-4


def on_a_path(cube):
    bpy.ops.curve.primitive_bezier_circle_add(radius=5)
    cube.parent = path = bpy.context.object
    path.data.use_path = True
    for frame, path.data.eval_time in ((1, 0), (20, 60)):
        path.data.keyframe_insert("eval_time", frame=frame)


def by_a_driver(cube):
    cube.driver_add("rotation_euler", 2).driver.expression = "frame / 10"


def by_a_keyed_constraint(cube):
    bpy.ops.curve.primitive_bezier_circle_add(radius=5)
    follow = cube.constraints.new("FOLLOW_PATH")
    follow.target, follow.use_fixed_location = bpy.context.object, True
    for frame, follow.offset_factor in ((1, 0), (20, 0.6)):
        follow.keyframe_insert("offset_factor", frame=frame)


def after_another(cube):
    cube.parent = scenes.add("cone", location=(0, 3, 0), rotation=(0, 1, 0))
    leader = cube.constraints.new("DAMPED_TRACK").target = scenes.add("torus")
    for frame, leader.location.x in ((1, 2), (20, 9)):
        leader.keyframe_insert("location", frame=frame)


@pytest.mark.parametrize("move", [on_a_path, by_a_driver, by_a_keyed_constraint, after_another])
def test_what_is_moved_without_keys_on_its_place_arrives_moving(scene, tmp_path, move):
    def at_frames():
        return [bpy.context.scene.frame_set(frame) or bounds_of("Cube") for frame in (2, 11, 19)]

    move(scenes.add("cube", location=(1, 0, 0)))
    scene.frame_end = 20
    before, actions = at_frames(), len(bpy.data.actions)
    assert np.ptp(before, axis=0).max() > 0.1
    assert "Cube Motion" in named(ship(tmp_path)["animations"])
    assert len(bpy.data.actions) == actions
    read_back(tmp_path)
    for data in (obj.animation_data for obj in bpy.data.objects if obj.animation_data):
        data.nla_tracks[0].mute = False
    assert np.allclose(at_frames(), before, atol=1e-3)


def test_a_constraint_that_moves_nothing_adds_no_animation(tmp_path):
    scenes.add("cube").constraints.new("DAMPED_TRACK").target = scenes.add(
        "cone", location=(3, 1, 2)
    )
    assert "animations" not in ship(tmp_path)


def test_a_rig_that_a_driver_moves_is_named(tmp_path, capfd):
    by_a_driver(rig := rigged().id_data)
    ship(tmp_path)
    assert f'drivers or a path do to these: "{rig.name}"' in capfd.readouterr().out


def cube_with_keys():
    """One key takes its left side to the middle, and another lifts it as well."""
    cube = scenes.add("cube")
    rest = np.array([point.co for point in cube.shape_key_add(name="Basis").data])
    for name, shift in (("Aside", (1, 0, 0)), ("Up", (1, 0, 2))):
        key = cube.shape_key_add(name=name)
        key.data.foreach_set("co", np.ravel(rest + shift))
        key.value = 1
    return cube, cube.data.shape_keys


def test_a_shape_key_is_relative_to_the_key_that_it_names(tmp_path):
    _, keys = cube_with_keys()
    keys.key_blocks["Up"].relative_key = keys.key_blocks["Aside"]
    assert shift_when_read_back(tmp_path) < 1e-4


@pytest.mark.parametrize("cause", ["merged", "pinned", "absolute"])
def test_shape_keys_that_cannot_go_along_leave_their_present_shape(tmp_path, capfd, cause):
    cube, keys = cube_with_keys()
    cube.active_shape_key_index, cube.show_only_shape_key = 1, cause == "pinned"
    keys.use_relative, keys.eval_time = cause != "absolute", 15
    if cause == "merged":
        cube.modifiers.new("Mirror", "MIRROR")
    assert shift_when_read_back(tmp_path) < 1e-4
    assert 'the present shape stays: "Cube"' in capfd.readouterr().out


def test_rigid_bodies_without_a_bake_are_named(tmp_path, capfd):
    scenes.add("cube")
    bpy.ops.rigidbody.object_add()
    ship(tmp_path)
    assert "Rigid bodies: they are not baked" in capfd.readouterr().out
