"""A level's .glb file holds what a render shows, and the open file stays as it is."""

import itertools

import bpy
import levels
import numpy as np
import pytest
from PIL import Image

import scenes
from node_graphs import Graph
from random_levels import SHADERS, painted, random_level, rigged, stage
from shipping import distance_when_read_back, named, read_back, ship

pytestmark = pytest.mark.usefixtures("new_file")


@pytest.mark.parametrize("shader", SHADERS)
def test_a_material_is_read_back_as_cycles_shows_it(tmp_path, shader):
    stage()
    painted("uv_sphere", shader, radius=2.5, rotation=(0.3, 0.2, 1))
    assert distance_when_read_back(tmp_path) < 0.012


@pytest.mark.parametrize("seed", range(4))
def test_a_random_scene_is_read_back_as_cycles_shows_it(tmp_path, seed):
    random_level(seed)
    assert distance_when_read_back(tmp_path) < 0.006


def test_a_plain_image_goes_as_it_is_and_a_constant_stays_a_number(tmp_path):
    stage()
    painted("cube", "turned image")
    (material,) = ship(tmp_path)["materials"]
    assert bpy.data.images["Picture"].packed_file.data in (tmp_path / "a_level.glb").read_bytes()
    assert material["pbrMetallicRoughness"]["roughnessFactor"] == 0.5
    assert "metallicRoughnessTexture" not in material["pbrMetallicRoughness"]


@pytest.mark.slow
@pytest.mark.parametrize("shader", ["random", "random image"])
def test_each_of_many_instances_has_its_colour(tmp_path, shader):
    stage()
    source = painted("cube", shader, location=(0, 50, 0), size=0.7)
    scenes.scatter(source, 4).scale = 4, 4, 4
    assert distance_when_read_back(tmp_path) < 0.006


def test_a_toon_material_has_the_colours_of_its_ramp(tmp_path):
    stage()
    g = Graph()
    is_lit = g("Math", g("ShaderToRGB", g("BsdfDiffuse")), 0.6, operation="GREATER_THAN")
    scenes.add("uv_sphere", g.show(g("Emission", g("MixRGB", is_lit, (0, 0, 1), (1, 0, 0)))), True)
    ship(tmp_path)
    read_back(tmp_path)
    picture = scenes.cycles(tmp_path, 48, 4)
    assert min((abs(picture - c).max(axis=2) < 0.05).sum() for c in ((1, 0, 0), (0, 0, 1))) > 10


def test_names_the_hierarchy_and_shared_meshes_survive(tmp_path):
    stage()
    stone = scenes.add("cube", levels.matte(0.5))
    stone.name = stone.data.name = stone.active_material.name = "Stone"
    bpy.ops.object.empty_add()
    (twin := stone.copy()).name, twin.parent = "Twin", bpy.context.object
    bpy.context.scene.collection.objects.link(twin)
    model = ship(tmp_path)
    nodes = named(model["nodes"])
    assert sorted(nodes) == ["Camera", "Empty", "Stone", "Sun", "Twin"]
    assert [*named(model["meshes"]), *named(model["materials"])] == ["Stone", "Stone"]
    assert [model["nodes"][child] for child in nodes["Empty"]["children"]] == [nodes["Twin"]]


def test_a_camera_keeps_the_frame_of_pixels_that_are_not_square(tmp_path):
    scenes.add("cube")
    scenes.camera((0, -6, 0), lens=18)
    render = bpy.context.scene.render
    render.resolution_x, render.resolution_y, render.pixel_aspect_x = 100, 100, 2
    lens = ship(tmp_path)["cameras"][0]["perspective"]
    assert (lens["aspectRatio"], lens["yfov"]) == pytest.approx((2, 2 * np.arctan(0.5)))


def test_a_lamp_keeps_eevees_diffuse_factor(tmp_path):
    scenes.add("cube")
    levels.lamp("SUN", energy=4, diffuse_factor=0.25)
    bpy.context.scene.render.engine = "BLENDER_EEVEE" + "_NEXT" * (bpy.app.version < (5, 0))
    (light,) = ship(tmp_path, engine="CYCLES")["extensions"]["KHR_lights_punctual"]["lights"]
    assert light["intensity"] == pytest.approx(1)


def test_an_orthographic_camera_keeps_its_shift(tmp_path):
    scenes.add("cube")
    scenes.camera((0, -6, 0), type="ORTHO", ortho_scale=10, shift_x=0.2, shift_y=-0.1)
    matrix = named(ship(tmp_path)["nodes"])["Camera"]["matrix"]
    assert matrix[12:15] == pytest.approx((2, -1, 6), abs=1e-4)


def test_a_factor_that_is_an_image_times_a_number_stays_clamped(tmp_path):
    stage()
    g = Graph()
    ramp = scenes.image(np.linspace((0, 0, 0, 1), (1, 1, 1, 1), 64) * np.ones((64, 1, 1)))
    red = g("SeparateColor", g("TexImage", image=ramp))
    color = g("MixRGB", g("Math", red, 4, operation="MULTIPLY"), (0.9, 0.9, 0.9), (0.5, 0.5, 0.5))
    scenes.add("uv_sphere", g.show(g("Emission", color)), True, radius=2.5)
    assert distance_when_read_back(tmp_path) < 0.012


def test_the_open_file_stays_as_it_is(tmp_path):
    stage()
    bone, edited = rigged(), painted("cube", "noise", location=(2, 0, 0))
    bone.location.y = 0.7
    edited.select_set(True)
    bpy.ops.object.mode_set(mode="EDIT")
    kinds = "objects", "meshes", "materials", "scenes", "collections", "actions", "worlds", "lights"
    before = [getattr(bpy.data, kind).keys() for kind in kinds]
    ship(tmp_path, lightmap=True, lightmap_size=64)
    assert [getattr(bpy.data, kind).keys() for kind in kinds] == before
    assert (edited.mode, bpy.context.scene.frame_current) == ("EDIT", 3)
    assert bone.location.y == pytest.approx(0.7)
    assert bpy.data.objects["Sun"].light_linking.receiver_collection is None


def test_metaballs_text_and_hair_arrive(tmp_path):
    stage()
    bpy.ops.object.metaball_add(location=(-2, 0, 0))
    bpy.ops.object.text_add(location=(1, 0, 1), rotation=(1.5, 0, 0))
    head = scenes.add("uv_sphere", levels.matte(0.1), radius=0.4)
    hair = head.modifiers.new("Hair", "PARTICLE_SYSTEM").particle_system.settings
    hair.type, hair.count, hair.hair_length, hair.radius_scale = "HAIR", 40, 1, 0.1
    assert len(ship(tmp_path / "first")["meshes"]) == 4
    assert distance_when_read_back(tmp_path) < 0.004


@pytest.mark.parametrize("kind", ["particles", "curves", "attribute"])
def test_hair_takes_its_colour_from_where_it_grows(tmp_path, kind):
    stage()
    g = Graph()
    ramp = scenes.image(np.linspace((1, 0, 0, 1), (0, 0, 1, 1), 64) * np.ones((64, 1, 1)))
    color = (
        g("Attribute", attribute_name="dye") if kind == "attribute" else g("TexImage", image=ramp)
    )
    head = scenes.add("grid", g.show(g("Emission", color)), size=5, location=(0, 0, -1))
    hair = head.modifiers.new("Hair", "PARTICLE_SYSTEM").particle_system.settings
    hair.type, hair.count, hair.hair_length, hair.radius_scale = "HAIR", 60, 2, 0.1
    head.show_instancer_for_render = False
    if kind != "particles":
        bpy.ops.curves.convert_from_particle_system()
        (curves,) = bpy.data.hair_curves
        head.hide_render, across = True, np.linspace(0.1, 0.9, 60)
        curves.materials.append(g.material)
        radii = curves.attributes.new("radius", "FLOAT", "POINT").data
        radii.foreach_set("value", len(radii) * [0.04])
        curves.attributes.new("dye", "FLOAT", "CURVE").data.foreach_set("value", across)
        uvs = curves.attributes.new("surface_uv_coordinate", "FLOAT2", "CURVE")
        uvs.data.foreach_set("vector", across.repeat(2))
    assert distance_when_read_back(tmp_path) < 0.004


def test_what_no_render_shows_as_a_surface_is_left_out_and_named(tmp_path, capfd):
    stage()
    g = Graph()
    g.tree.links.clear()
    scenes.add("cube", g.show(g("VolumeScatter"), "Volume")).name = "Fog"
    scenes.add("cube").is_holdout = True
    scenes.add("cube").visible_camera = False
    outer, inner = bpy.data.collections.new("Outer"), bpy.data.collections.new("Inner")
    bpy.context.scene.collection.children.link(outer)
    outer.children.link(inner)
    inner.objects.link(bpy.data.objects.new("Excluded", bpy.data.meshes[0]))
    bpy.context.view_layer.layer_collection.children["Outer"].exclude = True
    assert "meshes" not in ship(tmp_path)
    said = capfd.readouterr().out
    assert 'volumes or Grease Pencil: "Fog"' in said
    assert 'holdouts or shadow catchers: "Cube"' in said


def test_a_mirror_of_ours_and_glass_arrive(tmp_path):
    stage()
    mirror = levels.matte(0.2)
    mirror.cubemap_studio.surface = "REFLECT"
    scenes.pane(mirror)
    scenes.add("uv_sphere", scenes.material(Transmission_Weight=1, IOR=1.33))
    flat, glass = ship(tmp_path)["materials"]
    assert np.allclose(flat["extras"]["cubemap_studio"]["mirror"]["normal"], (0, 1, 0))
    assert glass["extensions"]["KHR_materials_ior"]["ior"] == pytest.approx(1.33)
    thickness = glass["extensions"]["KHR_materials_volume"]["thicknessFactor"]
    assert thickness == pytest.approx(4 / 3, rel=0.02)
    assert glass["extras"]["cubemap_studio"]["glass"]["is_ball"]


def test_lamps_and_older_shaders_keep_their_values(tmp_path):
    stage()
    metal, mirror = Graph(), levels.matte(0.2)
    metal.show(metal("BsdfAnisotropic", (0.9, 0.5, 0.1), Roughness=0.25))
    mirror.cubemap_studio.surface = "REFLECT"
    materials = [metal.material, mirror, (g := Graph()).show(g("BsdfDiffuse"))]
    objects = [scenes.add("cube", material) for material in materials]
    model = ship(tmp_path)
    by_name = named(model["materials"])
    gold, shiny, matte = (by_name[own.name]["pbrMetallicRoughness"] for own in materials)
    assert np.allclose(
        [*gold["baseColorFactor"], gold["roughnessFactor"]], (0.9, 0.5, 0.1, 1, 0.25)
    )
    assert [own["metallicFactor"] for own in (gold, shiny, matte)] == [1, 1, 0]
    assert model["extensions"]["KHR_lights_punctual"]["lights"][0]["intensity"] == 2
    assert [obj.active_material for obj in objects] == materials


def test_a_photograph_is_not_turned_by_its_exif_tag(tmp_path):
    (exif := Image.Exif())[0x0112] = 6
    Image.linear_gradient("L").convert("RGB").save(path := tmp_path / "photo.jpg", exif=exif)
    g = Graph()
    scenes.add(
        "plane", g.show(g("BsdfDiffuse", g("TexImage", image=bpy.data.images.load(str(path)))))
    )
    assert len(ship(tmp_path)["images"]) == 1
    assert b"Exif" not in (tmp_path / "a_level.glb").read_bytes()


def test_a_hair_system_without_strands_is_no_fault(tmp_path):
    (floor := scenes.add("plane")).modifiers.new("Hair", "PARTICLE_SYSTEM")
    settings = floor.particle_systems[0].settings
    settings.type, settings.count = "HAIR", 0
    assert list(named(ship(tmp_path)["nodes"])) == ["Plane"]


@pytest.mark.parametrize("is_instance", [False, True])
def test_a_mesh_from_geometry_nodes_has_its_own_generated_coordinates(tmp_path, is_instance):
    scenes.camera((2, -3, 2))
    tree, g = bpy.data.node_groups.new("Nodes", "GeometryNodeTree"), Graph()
    tree.interface.new_socket("Out", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    kinds = ["MeshCube", "SetMaterial", *is_instance * ["GeometryToInstance"]]
    nodes = [
        *(tree.nodes.new(f"GeometryNode{kind}") for kind in kinds),
        tree.nodes.new("NodeGroupOutput"),
    ]
    nodes[1].inputs["Material"].default_value = g.show(
        g("Emission", g("TexCoord", out="Generated"))
    )
    for node, following in itertools.pairwise(nodes):
        tree.links.new(node.outputs[0], following.inputs[0])
    scenes.add("cube", size=20).modifiers.new("Nodes", "NODES").node_group = tree
    assert distance_when_read_back(tmp_path) < 0.003


def test_a_cut_backdrop_keeps_the_texture_space_from_before_its_modifiers(tmp_path):
    g = Graph()
    floor = scenes.add("plane", g.show(g("Emission", g("TexCoord", out="Generated"))), size=40)
    floor.modifiers.new("Twice", "ARRAY")
    scenes.add("cube", size=0.5)
    scenes.camera((0, -3, 3))
    assert distance_when_read_back(tmp_path) < 0.004
