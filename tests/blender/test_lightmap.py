"""A level's lightmap, read from its file and judged by arithmetic."""

import re

import bmesh
import bpy
import levels
import numpy as np
import pytest
from mathutils import Vector
from mathutils.interpolate import poly_3d_calc

import scenes
from cubemap_studio.bake.from_settings import plan_of_panel
from cubemap_studio.bake.job import Bake
from cubemap_studio.bake.level.charts import Layout
from cubemap_studio.cli import main
from node_graphs import Graph
from shipping import named, read_back, ship

pytestmark = pytest.mark.usefixtures("new_file")


def lightmap(folder, size=64, samples=32):
    """Returns what gives the baked light at a point of an object, by way of the exported UV map."""
    nodes = named(
        ship(folder, "GODOT", lightmap=True, lightmap_size=size, samples=samples)["nodes"]
    )
    picture = scenes.load_float(folder / "a_level_lightmap.hdr")
    read_back(folder)

    def light_at(name, point):
        obj = bpy.data.objects[name]
        _, own, _, number = obj.closest_point_on_mesh(obj.matrix_world.inverted() @ Vector(point))
        face, uvs = obj.data.polygons[number], obj.data.uv_layers[1].uv
        weights = poly_3d_calc([obj.data.vertices[n].co for n in face.vertices], own)
        u, v = np.dot(weights, [uvs[corner].vector for corner in face.loop_indices])
        left, top, width, height = nodes[name]["extras"]["cubemap_studio"]["lightmap"]
        return picture[int(size * (top + (1 - v) * height)), int(size * (left + u * width))].mean()

    return light_at


@pytest.mark.parametrize("turn", [0, np.pi])
def test_a_floor_has_the_sky_but_no_live_lamp_whichever_way_it_faces(tmp_path, turn):
    tree, color = scenes.world_nodes()
    height = tree.nodes.new("ShaderNodeSeparateXYZ")
    tree.links.new(tree.nodes.new("ShaderNodeTexCoord").outputs[0], height.inputs[0])
    tree.links.new(height.outputs[2], color)
    scenes.add("plane", levels.matte(0.5), size=4, rotation=(turn, 0, 0))
    levels.lamp("POINT", energy=500)
    levels.lamp("SUN", energy=5)
    scenes.camera((0, -4, 3))
    assert lightmap(tmp_path)("Plane", (0, 0, 0)) == pytest.approx(2 / 3, rel=0.04)


@pytest.mark.slow
def test_an_area_lamp_arrives_and_a_translucent_sheet_takes_it_from_behind(tmp_path):
    scenes.flat_world(0)
    scenes.add("plane", levels.matte(0.001), size=0.5).name = "Front"
    sheet = scenes.material()
    shader = sheet.node_tree.nodes.new("ShaderNodeBsdfTranslucent")
    sheet.node_tree.links.new(shader.outputs[0], sheet.node_tree.nodes["Material Output"].inputs[0])
    scenes.add("plane", sheet, size=0.1, location=(50, 0, 8)).name = "Sheet"
    levels.lamp("AREA", (0, 0, 4), energy=100, size=0.1)
    levels.lamp("AREA", (50, 0, 4), (np.pi, 0, 0), energy=100, size=0.1)
    scenes.camera((25, 0, 60))
    light_at = lightmap(tmp_path)
    seen = light_at("Front", (0, 0, 0)), light_at("Sheet", (50, 0, 8))
    assert seen == pytest.approx(2 * [100 / (4 * np.pi) ** 2], rel=0.05)


@pytest.mark.parametrize("state", ["INCLUDE", "EXCLUDE"])
def test_a_linked_lamp_lights_only_its_receivers(tmp_path, state):
    scenes.flat_world(0)
    linked = scenes.add("plane", levels.matte(0.5), location=(-2, 0, 0))
    linked.name, scenes.add("plane", levels.matte(0.5), location=(2, 0, 0)).name = "In", "Out"
    receivers = bpy.data.collections.new("Receivers")
    receivers.objects.link(linked)
    receivers.collection_objects[0].light_linking.link_state = state
    levels.lamp("SUN", energy=np.pi).light_linking.receiver_collection = receivers
    scenes.camera((0, -4, 3))
    light_at = lightmap(tmp_path, samples=4)
    seen = light_at("In", (-2, 0, 0)), light_at("Out", (2, 0, 0))
    assert seen == pytest.approx((1, 0) if state == "INCLUDE" else (0, 1), abs=0.03)


def test_each_instance_of_a_collection_has_its_own_place_in_bevy(tmp_path):
    stone, stones = scenes.add("cube", levels.matte(0.5)), bpy.data.collections.new("Stones")
    stones.objects.link(stone)
    for x in (3, 6):
        bpy.ops.object.collection_instance_add(collection="Stones", location=(x, 0, 0))
    ship(tmp_path, "BEVY", lightmap=True, lightmap_size=64)
    assert (tmp_path / "a_level.rs").read_text().count('("Cube') == 3


def test_no_daylight_leaks_under_a_wall_and_no_atlas_goes_to_a_backdrop(tmp_path):
    scenes.flat_world(1)
    scenes.add("plane", levels.matte(0.001), size=2000)
    for low, high in (((-2, -2), (2, -1.9)), ((-2, 1.9), (2, 2)), ((-2, -2), (-1.9, 2))):
        levels.block((*low, 0), (*high, 2), levels.matte(0.001))
    levels.block((1.9, -2, 0), (2, 2, 2), levels.matte(0.001))
    levels.block((-2, -2, 2), (2, 2, 2.1), levels.matte(0.001))
    scenes.camera((0, -5, 1))
    light_at = lightmap(tmp_path, 128)
    assert max(light_at("Plane", (x, 0.3, 0)) for x in (-1.88, 0, 1.88)) < 0.02
    assert 0.45 < light_at("Plane", (2.3, 0, 0)) < 0.7
    assert light_at("Plane", (500, 0, 0)) == pytest.approx(1, abs=0.03)


def atlas_shares(folder):
    nodes = named(ship(folder, lightmap=True, lightmap_size=128)["nodes"])
    notes = {name: node.get("extras", {}).get("cubemap_studio", {}) for name, node in nodes.items()}
    return {name: np.prod(own["lightmap"][2:]) for name, own in notes.items() if "lightmap" in own}


def test_the_ground_between_a_far_camera_and_a_model_takes_little_of_the_atlas(tmp_path):
    scenes.add("plane", levels.matte(0.5), size=20)
    scenes.add("cube", levels.matte(0.5), location=(0, 0, 1))
    scenes.camera((-9, -9, 9))
    assert atlas_shares(tmp_path)["Cube"] > 0.3


@pytest.mark.slow
@pytest.mark.parametrize(("keyed", "lit"), [("rotation_euler", 7), ("location", 1)])
def test_a_turntable_takes_its_light_along_but_a_vehicle_does_not(tmp_path, keyed, lit):
    scenes.add("plane", levels.matte(0.5), size=9)
    bpy.context.scene.collection.objects.link(carrier := bpy.data.objects.new("Carrier", None))
    for x in range(6):
        scenes.add("cube", levels.matte(0.5), size=0.5, location=(x - 3, 0, 1)).parent = carrier
    for frame, getattr(carrier, keyed).z in ((1, 0), (9, 1)):
        carrier.keyframe_insert(keyed, frame=frame)
    assert len(atlas_shares(tmp_path)) == lit


@pytest.mark.slow
def test_rays_that_stray_into_an_open_box_do_not_turn_its_top_over(tmp_path):
    scenes.flat_world(1)
    scenes.add("plane", levels.matte(0.001), size=9, location=(0, 0, -0.2))
    box = scenes.add("cube", levels.matte(0.001), location=(0, 0, 1))
    (shape := bmesh.new()).from_mesh(box.data)
    shape.faces.remove(min(shape.faces, key=lambda face: face.normal.z))
    shape.to_mesh(box.data)
    scenes.add("uv_sphere", levels.matte(0.001), radius=0.1, location=(0, 0, -0.1))
    scenes.camera((0, -6, 2.3))
    assert lightmap(tmp_path)("Cube", (0, 0, 2)) == pytest.approx(1, abs=0.05)


@pytest.mark.slow
def test_no_probe_is_buried_in_a_pillar_to_turn_that_inside_out(tmp_path):
    scenes.flat_world(0)
    levels.block((-3, -3, 0), (3, 3, 3), scenes.glowing((1, 1, 1)))
    levels.block((-0.3, -0.3, 0), (0.3, 0.3, 3), levels.matte(0.001)).name = "Pillar"
    scenes.camera((0, -2.5, 1.5), (0, 0, 1.5))
    light_at = lightmap(tmp_path)
    assert light_at("Pillar", (0, 0.3, 1.5)) == pytest.approx(1, abs=0.1)


def test_a_round_probe_within_a_thing_does_not_turn_it_inside_out(tmp_path):
    scenes.flat_world(1)
    scenes.add("cube", levels.matte(0.001))
    bpy.context.scene.render.engine = "CYCLES"
    bpy.ops.object.lightprobe_add(type="SPHERE")
    scenes.camera((0, -6, 0))
    assert lightmap(tmp_path, samples=4)("Cube", (0, 1, 0)) == pytest.approx(1, abs=0.05)


def test_what_moves_is_left_to_the_probes(tmp_path):
    scenes.add("plane", levels.matte(0.5))
    cube = scenes.add("cube", levels.matte(0.5))
    for cube.location.x in (1, 2):
        cube.keyframe_insert("location", frame=cube.location.x)
    nodes = named(ship(tmp_path, lightmap=True, lightmap_size=64)["nodes"])
    is_lit = {name: "lightmap" in node["extras"]["cubemap_studio"] for name, node in nodes.items()}
    assert is_lit == {"Plane": True, "Cube": False}


@pytest.mark.slow
def test_a_floor_under_three_rooms_reflects_each(tmp_path):
    levels.three_rooms()
    model = ship(tmp_path, "GODOT")
    primitives = model["meshes"][named(model["nodes"])["Cube"]["mesh"]]["primitives"]
    materials = (model["materials"][primitive["material"]] for primitive in primitives)
    assert len({own["extras"]["cubemap_studio"]["probe"] for own in materials} - {-1}) == 3


def steps_of_bake_changed():
    job = Bake(*plan_of_panel(bpy.context.scene.cubemap_studio.bake, bpy.context, False, True))
    try:
        yield from job.finishing()
    finally:
        job.close()


def test_bake_changed_keeps_it_until_the_light_changes_and_a_stop_writes_nothing(tmp_path):
    scenes.flat_world(1)
    floor = scenes.add("plane", levels.matte(0.5))
    ship(tmp_path, lightmap=True, lightmap_size=64)
    floor.cubemap_studio.outline = True
    assert not any("lightmap" in step for step in steps_of_bake_changed())
    scenes.flat_world(2)
    before, steps = {p: p.read_bytes() for p in tmp_path.iterdir()}, steps_of_bake_changed()
    assert any(step.endswith("left") for step in steps)
    steps.close()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert (len(bpy.data.scenes), len(bpy.data.objects)) == (1, 1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--with-scene --lightmap-size 9000", "64 to 4096"), ("--no-lightmap", "--with-scene")],
)
def test_wrong_flags_are_refused(tmp_path, capfd, flags, cause):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    assert main(["bake", str(tmp_path / "a.blend"), "-o", str(tmp_path), *flags.split()]) == 1
    assert cause in capfd.readouterr().err


@pytest.mark.parametrize("seed", range(5))
def test_packed_rectangles_never_overlap(seed):
    sides = np.random.default_rng(seed).integers(1, 30, (200, 2))
    layout = Layout.packed(sides)
    texels = np.bincount(layout.labels(layout.size.max()).ravel() + 1)[1:]
    assert texels.tolist() == sides.prod(axis=1).tolist()


def test_small_rectangles_fill_the_room_beside_a_large_one():
    layout = Layout.packed(np.array([(60, 100), *40 * [(10, 10)]]), 100)
    assert layout.size.tolist() == [100, 100]


def test_a_tight_bevel_does_not_smear_the_side_of_a_box_over_its_top(tmp_path):
    tree, color = scenes.world_nodes()
    height, above = tree.nodes.new("ShaderNodeSeparateXYZ"), tree.nodes.new("ShaderNodeClamp")
    tree.links.new(tree.nodes.new("ShaderNodeTexCoord").outputs[0], height.inputs[0])
    tree.links.new(height.outputs[2], above.inputs[0])
    tree.links.new(above.outputs[0], color)
    box = scenes.add("cube", levels.matte(0.5), True)
    bevel = box.modifiers.new("Bevel", "BEVEL")
    bevel.width, bevel.segments, bevel.harden_normals = 0.01, 2, True
    scenes.camera((0, -6, 4))
    light_at = lightmap(tmp_path)
    rim = [light_at("Cube", (x, y, 1)) for x, y in ((0.98, 0), (-0.98, 0), (0, 0.98), (0, -0.98))]
    assert np.mean(rim) == pytest.approx(2 / 3, rel=0.08)


def test_keys_that_move_nothing_leave_a_floor_its_light(tmp_path):
    floor = scenes.add("plane", levels.matte(0.5))
    for frame in (1, 9):
        floor.hide_viewport = frame > 1
        for path in ("location", "hide_viewport"):
            floor.keyframe_insert(path, frame=frame)
    floor.hide_viewport = False
    scenes.flat_world(1)
    assert lightmap(tmp_path, samples=4)("Plane", (0, 0, 0)) == pytest.approx(1, abs=0.03)


def test_true_displacement_does_not_bury_it(tmp_path):
    g = Graph()
    g.show(g("Displacement", Height=1.0, Scale=0.1), "Displacement").displacement_method = "BOTH"
    scenes.add("cube", g.material)
    scenes.flat_world(1)
    scenes.camera((0, -4, 3))
    light_at = lightmap(tmp_path, samples=4)
    assert g.material.displacement_method == "BOTH"
    assert light_at("Cube", (0, 0, 1)) == pytest.approx(1, abs=0.03)


def test_without_a_camera_a_cabinet_is_no_backdrop_to_its_knob(tmp_path):
    scenes.flat_world(1)
    scenes.add("cube", levels.matte(0.5))
    scenes.add("cube", levels.matte(0.5), size=0.05, location=(0, -1.02, 0))
    light_at = lightmap(tmp_path, samples=4)
    sides = (0, 0, 1), (0, 1, 0), (1, 0, 0)
    assert [light_at("Cube", at) for at in sides] == pytest.approx(3 * [1], abs=0.03)


def test_a_lamp_that_no_engine_has_is_baked_or_named(tmp_path, capfd):
    bpy.context.scene.render.engine = "CYCLES"
    scenes.flat_world(0)
    scenes.add("plane", levels.matte(0.5))
    scenes.camera((0, -4, 3))
    (lamp := levels.lamp("POINT", (0, 0, 2), energy=10).data).use_nodes = True
    g = Graph(lamp.node_tree)
    g.feed(lamp.node_tree.nodes["Emission"].inputs[1], g("LightFalloff", Strength=1, out="Linear"))
    ship(tmp_path / "without")
    assert 'Lamp "Point": its nodes are left out' in capfd.readouterr().out
    expected = 2 * 10 / (4 * np.pi * 2**2) / np.pi
    assert lightmap(tmp_path)("Plane", (0, 0, 0)) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("steps", [24, 23.3])
def test_each_turn_of_a_spiral_ramp_has_its_own_light(tmp_path, steps):
    turns = np.arange(49) / steps
    rims = [
        (r * np.cos(2 * np.pi * t), r * np.sin(2 * np.pi * t), t / 2) for t in turns for r in (1, 3)
    ]
    mesh = scenes.add("plane", levels.matte(0.01)).data
    mesh.clear_geometry()
    mesh.from_pydata(rims, [], [(n, n + 1, n + 3, n + 2) for n in range(0, 96, 2)])
    scenes.flat_world(1)
    scenes.camera((0, 0, 9))
    light_at = lightmap(tmp_path, 128)
    assert light_at("Plane", (-2, 0.1, 0.25)) < 0.25
    assert light_at("Plane", (-2, 0.1, 0.75)) > 0.9


def test_the_films_exposure_is_in_the_look_and_not_in_the_light(tmp_path):
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.film_exposure = "CYCLES", 3
    scenes.flat_world(1)
    scenes.add("plane", levels.matte(0.5))
    ship(tmp_path / "web")
    assert re.search(r'exposure"?: 3\b', (tmp_path / "web/a_level.js").read_text())
    assert lightmap(tmp_path, samples=4)("Plane", (0, 0, 0)) == pytest.approx(1, abs=0.03)
