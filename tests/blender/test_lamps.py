"""Lamps and ray visibility as people set them up, beside Cycles."""

import bpy
import pytest

import scenes
from node_graphs import Graph
from support import worst

since_4_5 = pytest.mark.skipif(bpy.app.version < (4, 5), reason="These settings are new in 4.5")


@pytest.fixture
def lamp(tmp_path, scene, settings):
    settings.lighting, settings.show_shadows, scene.render.engine = "SCENE", False, "CYCLES"
    scenes.sky(tmp_path, 0)
    scenes.flat_world(0)
    scenes.add("plane", scenes.material(Specular_IOR_Level=0), size=20)
    scenes.camera((0, -3, 5))
    bpy.ops.object.light_add(type="AREA", location=(0, 1, 2))
    light = bpy.context.object.data
    light.energy, light.size = 60, 0.5
    return light


def with_nodes(light, color):
    light.use_nodes = True
    emission = light.node_tree.nodes["Emission"].inputs
    graph = Graph(light.node_tree)
    graph.feed(emission["Color"], color(graph))
    emission["Strength"].default_value = 3


def with_added_emissions(light):
    light.use_nodes = True
    g = Graph(light.node_tree)
    both = g("AddShader", g("Emission", (1, 0.5, 0), 2), g("Emission", (0, 0.5, 1), 1))
    g.feed(light.node_tree.get_output_node("ALL").inputs["Surface"], both)


def with_temperature(light):
    light.use_temperature, light.temperature, light.normalize, light.exposure = True, 3000, False, 1


@pytest.mark.parametrize(
    "set_up",
    [
        pytest.param(lambda light: with_nodes(light, lambda g: g("Blackbody", 2700)), id="nodes"),
        with_added_emissions,
        pytest.param(with_temperature, marks=since_4_5),
    ],
)
def test_a_lamp_has_the_colour_and_power_that_cycles_gives_it(lamp, tmp_path, set_up):
    set_up(lamp)
    theirs, problems = scenes.cycles(tmp_path), {}
    assert abs(scenes.preview(problems=problems) - theirs).mean() < 0.04 * theirs.mean()
    assert not problems


def test_what_is_left_out_of_lamps_is_named(lamp, scene):
    with_nodes(lamp, lambda g: g("TexNoise", out="Color"))
    lamp.spread = 1
    for _ in range(32):
        scene.collection.objects.link(bpy.data.objects.new("", bpy.data.lights.new("", "POINT")))
    scenes.preview(8, problems=(problems := {}))
    nodes, spread = problems['Lamp "Area"']
    assert "nodes are left out" in nodes
    assert "Spread" in spread
    assert "of 33, only the 32" in problems["Lamps"][0]


def test_a_softbox_that_is_hidden_from_cameras_shows_only_in_reflections(tmp_path):
    scenes.sky(tmp_path, 0)
    scenes.flat_world(0)
    scenes.pane(scenes.material(Base_Color=(1, 1, 1), Metallic=1, Roughness=0), size=2)
    scenes.pane(scenes.glowing((1, 0, 0)), (0, -2, 0), size=8).visible_camera = False
    scenes.front_camera()
    ours, theirs = scenes.preview(samples=2, is_for_render=True), scenes.cycles(tmp_path)
    assert worst(theirs[[2, 32], 32], [(0, 0, 0), (1, 0, 0)]) < 0.01
    assert worst(ours[[2, 32], 32], theirs[[2, 32], 32]) < 0.01
    assert worst(scenes.preview()[2, 32], (1, 0, 0)) < 0.01  # Solid mode shows it.
