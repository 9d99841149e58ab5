"""Shaders and their mixes against Cycles, and what the compiler does with whole materials."""

from functools import reduce

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio import cli
from cubemap_studio.drawing import programs
from cubemap_studio.drawing.materials import emit
from cubemap_studio.drawing.viewport.manager import manager
from cubemap_studio.scene.materials import flatten
from node_graphs import Graph
from support import direction_faces, load_8bit, worst

ORANGE, BLUE, BLACK = (0.9, 0.4, 0.1), (0.1, 0.3, 0.8), (0, 0, 0)


def principled(**inputs):
    return lambda g: g("BsdfPrincipled", **{"Base_Color": ORANGE} | inputs)


SHADERS = {
    "matte": principled(Roughness=0.9),
    "rough black": principled(Base_Color=BLACK, Roughness=0.8),
    "smooth black": principled(Base_Color=BLACK, Roughness=0.1, IOR=1.8),
    "tinted specular": principled(Base_Color=BLACK, Specular_Tint=BLUE, Specular_IOR_Level=0.9),
    "rough metal": principled(Metallic=1, Roughness=1),
    "metal with an edge tint": principled(Metallic=1, Roughness=0.1, Specular_Tint=BLACK),
    "half metal": principled(Metallic=0.5, Roughness=0.5),
    "coat": principled(Coat_Weight=1, Coat_Tint=(0.5, 0.9, 0.9), Coat_IOR=1.7, Roughness=0.7),
    "sheen": principled(Base_Color=BLUE, Sheen_Weight=1, Sheen_Roughness=0.6),
    "glossy": lambda g: g("BsdfAnisotropic", ORANGE, 0.6, distribution="GGX"),
    "diffuse and glossy": lambda g: g(
        "MixShader", g("Fresnel"), g("BsdfDiffuse", BLUE), g("BsdfAnisotropic", Roughness=0.2)
    ),
    "masked": lambda g: g(
        "MixShader",
        g("TexChecker", out=1),
        principled(Metallic=1, Roughness=0.2)(g),
        g("BsdfDiffuse", BLUE),
    ),
    "added": lambda g: g("AddShader", g("BsdfDiffuse", BLUE), g("Emission", ORANGE, 0.5)),
    "translucent": lambda g: g(
        "MixShader", 0.6, g("BsdfDiffuse", BLUE), g("BsdfTranslucent", ORANGE)
    ),
    "tinted and added": lambda g: g(
        "AddShader", g("BsdfTransparent", BLUE), g("Emission", ORANGE, 0.2)
    ),
    "unlit": lambda g: g("MixShader", g("LightPath"), g("BsdfTransparent"), g("Emission", ORANGE)),
    "a colour for a shader": lambda g: g("TexChecker", Color1=ORANGE, Scale=2),
}


def direction_light(folder):
    scenes.sky(folder, direction_faces(32))
    scenes.direction_world()
    settings = bpy.context.scene.cubemap_studio
    settings.lighting, settings.show_shadows, settings.show_scene_reflections = (
        "SCENE",
        False,
        False,
    )


@pytest.mark.parametrize("name", SHADERS)
def test_a_ball_under_the_sky_is_as_cycles_has_it(scene, tmp_path, name):
    direction_light(tmp_path)
    g = Graph()
    ball = scenes.add("uv_sphere", g.show(SHADERS[name](g)), smooth=True, radius=2.9)
    ball.visible_shadow = ball.visible_diffuse = False
    ball.visible_transmission = name != "translucent"
    scenes.camera((0, -14, 0), lens=125)
    pictures = scenes.preview(32, 16), scenes.cycles(tmp_path, 32, 256)
    ours, theirs = (each.reshape(8, 4, 8, 4, 3).mean(axis=(1, 3)) for each in pictures)
    assert abs(ours - theirs).mean() < 0.06 * theirs.mean()


def test_a_sun_leaves_no_specks_on_rough_metal(tmp_path, settings):
    faces = np.full((6, 64, 64, 3), 0.2, np.float32)
    faces[2, 32, 32] = 2000
    scenes.sky(tmp_path, faces)
    settings.show_scene_reflections = False
    scenes.pane(scenes.material(Metallic=1, Roughness=0.3), size=4)
    scenes.front_camera()
    picture = scenes.preview(samples=8)
    assert picture.max() < 1.5 * np.median(picture)


def test_volume_absorption_colours_glass_by_its_thickness(scene, tmp_path):
    scenes.sky(tmp_path, 1)
    scenes.front_camera()
    g = Graph()
    g.show(g("VolumeAbsorption", (1, 0.5, 0), 0.5), "Volume")
    scenes.add("cube", g.show(g("BsdfGlass", (1, 1, 1), 0, 1)))
    assert worst(scenes.preview()[32, 30], np.exp([0, -0.5, -1])) < 0.003


@pytest.mark.parametrize("roughness", [0.1, 0.6])
def test_a_large_area_lamp_is_as_cycles_has_it(tmp_path, settings, roughness):
    settings.lighting = "SCENE"
    scenes.sky(tmp_path, 0)
    scenes.flat_world(0)
    scenes.add("plane", scenes.material(Base_Color=(0.2, 0.2, 0.2), Roughness=roughness), size=20)
    bpy.ops.object.light_add(type="AREA", location=(0, 2, 1.5), rotation=(-0.5, 0, 0.4))
    lamp = bpy.context.object.data
    lamp.shape, lamp.size, lamp.size_y, lamp.energy = "RECTANGLE", 3, 1, 60
    scenes.camera((0, -4, 3), lens=30)
    theirs = scenes.cycles(tmp_path)
    assert abs(scenes.preview(samples=8) - theirs).mean() < 0.08 * theirs.mean()


def checkered(**inputs):
    g = Graph()
    texture = g("TexChecker", **{"Color1": (1, 0, 0), "Color2": (1, 0, 0)} | inputs)
    return g.show(g("Emission", texture)), texture.node


def test_sliders_and_materials_of_one_shape_compile_nothing(settings):
    settings.enabled = True
    scenes.front_camera()
    material, texture = checkered()
    scenes.pane(material, (-1, 0, 0))
    scenes.viewport()
    before = len(programs._programs)
    for socket in ("Color1", "Color2"):
        texture.inputs[socket].default_value = (0, 1, 0, 1)
    scenes.pane(checkered(Scale=3)[0], (1, 0, 0))
    assert worst(scenes.viewport()[32, [16, 48]], [(0, 1, 0), (1, 0, 0)]) < 0.001
    assert len(programs._programs) == before


def test_an_edit_inside_a_group_and_a_keyframe_are_followed(scene, settings):
    settings.enabled = True
    scenes.front_camera()
    tree = bpy.data.node_groups.new("Group", "ShaderNodeTree")
    tree.interface.new_socket("Out", in_out="OUTPUT", socket_type="NodeSocketFloat")
    inner, g = Graph(tree), Graph()
    inner("NodeGroupOutput", value := inner("Value"))
    scenes.pane(g.show(g("Emission", g("Group", node_tree=tree))))
    for frame, level in ((2, 0.25), (1, 0.75)):
        value.default_value = level
        value.keyframe_insert("default_value", frame=frame)
    assert scenes.viewport()[32, 32, 0] == 0.75
    scene.frame_set(2)
    assert scenes.viewport()[32, 32, 0] == 0.25


def test_one_program_is_compiled_in_a_redraw_and_the_viewport_colour_stands_in(settings):
    settings.enabled = True
    scenes.front_camera()
    for x, operation in ((-1, "SINH"), (1, "COSH")):
        g = Graph()
        scenes.pane(
            g.show(
                g("Emission", g("Math", g("NewGeometry", out="Backfacing"), operation=operation), 2)
            ),
            (x, 0, 0),
        )
    programs.release_programs()
    frame, shown = scenes.viewport_frame(), []
    for _ in range(2):
        frame.compiling.renew(1)
        reds = scenes.picture_of(frame)[32, [16, 48], 0].tolist()
        shown.append((frame.compiling.is_exceeded, reds))
    assert shown[0][0] and shown[0][1] != [0, 2]
    assert shown[1] == (False, [0, 2])


def problems_of(material):
    scenes.pane(material)
    scenes.front_camera()
    problems = {}
    picture = scenes.preview(8, problems=problems)
    return " ".join(problems.get(f'Material "{material.name}"', ())), picture[4, 4]


def test_a_node_that_is_not_shown_is_named_with_its_stand_in(scene):
    g = Graph()
    g("Wireframe")  # It does not reach the output.
    text, colour = problems_of(g.show(g("Emission", g("Wavelength", label="Laser"))))
    assert text == 'Wavelength "Laser": not shown; grey stands in'
    assert worst(colour, 0.5) == 0


def chain(g, length):
    socket = g("TexCoord")
    for _ in range(length):
        socket = g("Invert", Color=socket)
    return socket


def doubling_groups(g):
    """Ten groups that each use the next one twice: a thousand nodes once they are opened."""
    former = None
    for _ in range(10):
        tree = bpy.data.node_groups.new("Group", "ShaderNodeTree")
        tree.interface.new_socket("Out", in_out="OUTPUT", socket_type="NodeSocketFloat")
        inner = Graph(tree)
        halves = (inner("Group", node_tree=former) if former else 1 for _ in range(2))
        inner("NodeGroupOutput", inner("Math", *halves))
        former = tree
    return g("Group", node_tree=former)


def images(g, count):
    total = None
    for _ in range(count):
        total = g(
            "VectorMath", total, g("TexImage", image=scenes.image(np.full((2, 2, 4), 0.0625)))
        )
    return total


@pytest.mark.parametrize(
    ("build", "limit"),
    [
        (lambda g: chain(g, flatten.DEEPEST_CHAIN), "a chain of more than 100 nodes"),
        (lambda g: reduce(lambda last, _: g("TexNoise", Detail=last), range(110), 1), "a chain"),
        (doubling_groups, "more than 600 nodes"),
        (lambda g: images(g, emit.MOST_IMAGES + 1), "more than 16 images"),
    ],
    ids=["depth", "depth of noise", "nodes", "images"],
)
def test_a_graph_past_a_limit_says_so(scene, build, limit):
    g = Graph()
    assert limit in problems_of(g.show(g("Emission", build(g))))[0]


@pytest.mark.slow
def test_graphs_at_the_limits_are_shown(scene):
    g = Graph()
    total = g(
        "Mix", 0, images(g, emit.MOST_IMAGES), chain(g, flatten.DEEPEST_CHAIN - 4), data_type="RGBA"
    )
    text, colour = problems_of(g.show(g("Emission", total)))
    assert not text
    assert worst(colour, 1) < 0.01


def test_names_never_reach_the_glsl(settings):
    settings.enabled, name = True, 'x); } #include "evil'
    g = Graph()
    paint = g("Attribute", attribute_name=name, name=name, label=name)
    mesh = scenes.pane(
        g.show(g("Emission", g("VectorMath", paint, g("UVMap", uv_map=name + "2"))))
    ).data
    mesh.attributes.new(name, "FLOAT", "POINT").data.foreach_set("value", 4 * [0.25])
    scenes.front_camera()
    assert worst(scenes.viewport()[32, 32], 0.25) == 0
    (material,) = manager.materials_of(bpy.context)
    assert "evil" not in "".join(material.graph.source)


def test_a_procedural_cut_out_has_holes_and_an_outline_round_them(scene, tmp_path):
    scenes.sky(tmp_path, 0)
    scenes.front_camera()
    g = Graph()
    is_right = g("Math", g("SeparateXYZ", g("NewGeometry")), 0, operation="GREATER_THAN")
    own = scenes.pane(
        g.show(g("MixShader", is_right, g("BsdfTransparent"), g("Emission", (1, 0, 0))))
    ).cubemap_studio
    own.outline, own.outline_color, own.outline_width = True, (0, 1, 0), 3
    assert worst(scenes.preview()[32, [20, 30, 40]], [BLACK, (0, 1, 0), (1, 0, 0)]) < 0.01


def test_distant_leaves_do_not_take_the_white_of_their_clear_parts(scene, tmp_path):
    scenes.sky(tmp_path, 0)
    scenes.flat_world(0)
    is_leaf = np.random.default_rng(0).random((32, 32, 1)).repeat(16, 0).repeat(16, 1) < 0.4
    leaves = bpy.data.images.new("Leaves", 512, 512, alpha=True)
    leaves.pixels.foreach_set(np.where(is_leaf, (0, 1, 0, 1), (1, 1, 1, 0)).astype("f4").ravel())
    surface = scenes.glowing((1, 1, 1))
    texture = scenes.plug(surface, "Emission Color", leaves)
    surface.node_tree.links.new(texture.outputs[1], scenes.principled(surface).inputs["Alpha"])
    scenes.pane(surface, size=4)
    scenes.front_camera()
    theirs = scenes.cycles(tmp_path, 7, 256).mean(axis=(0, 1))
    for samples, bar in ((1, 0.06), (64, 0.03)):  # The mips alone are 0.2 off.
        assert worst(scenes.preview(7, samples).mean(axis=(0, 1)), theirs) < bar


def test_each_instance_has_the_random_number_that_cycles_gives_it(scene, tmp_path):
    g = Graph()
    source = scenes.add(
        "cube", g.show(g("Emission", g("ObjectInfo", out="Random"))), location=(0, 0, 9)
    )
    scenes.scatter(source, 2)
    scenes.front_camera(2)
    centres = np.s_[8::16, 8::16, 0]
    assert worst(scenes.preview(32)[centres], scenes.cycles(tmp_path, 32, 1)[centres]) < 0.002
    assert scenes.preview(32)[centres].std() > 0.05


def test_preview_warns_and_leaves_out_what_renders_leave_out(scene, tmp_path, capfd):
    g = Graph()
    scenes.pane(g.show(g("Emission", g("TexImage"))), size=4)
    scenes.pane(scenes.glowing((0, 1, 0)), (0, -1, 0)).hide_render = True
    scenes.front_camera()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    assert (
        cli.main(
            [
                "preview",
                str(tmp_path / "a.blend"),
                "-o",
                str(tmp_path / "a.png"),
                "--size",
                "8",
                "8",
            ]
        )
        == 0
    )
    assert (
        'Warning: Material "Material": Image Texture "Image Texture": it has no image'
        in capfd.readouterr().out
    )
    assert load_8bit(tmp_path / "a.png")[4, 4].tolist() == [255, 0, 255]
