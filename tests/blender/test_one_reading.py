"""The viewport, F12 and every export read the World, the lamps and the objects alike."""

import json
import random
import sys
from pathlib import Path

import bmesh
import bpy
import levels
import numpy as np
import pytest

import scenes
from cubemap_studio.bake.from_settings import states_of_probes
from cubemap_studio.files.codecs.pictures import write_picture
from cubemap_studio.files.importing.options import ImportOptions
from cubemap_studio.files.importing.reader import open_sky
from cubemap_studio.scene.rendered import rendered_scene
from node_graphs import Graph
from support import direction_panorama, energy, worst


@pytest.fixture
def exported(tmp_path, settings):
    def exported(name="sky.exr", size=32, **choices):
        settings.sky_source = "WORLD"
        folder = tmp_path / "out"
        own = {"folder": str(folder), "target": "BLENDER", "size": size, "overwrite": True}
        bpy.ops.cubemap_studio.export_sky(**own, **choices)
        return scenes.load_float(folder / name)

    return exported


def world_graph():
    tree, color = scenes.world_nodes()
    return Graph(tree), color


def two_faced_world():
    """Cameras see 1, and all other rays 0.1."""
    graph, color = world_graph()
    is_seen = graph("LightPath", out="Is Camera Ray")
    graph.feed(color, graph("Math", is_seen, 0.9, 0.1, operation="MULTIPLY_ADD"))


def test_a_world_lights_with_what_it_shows_to_other_rays(settings, exported):
    two_faced_world()
    settings.lighting = "SCENE"
    scenes.front_camera()
    scenes.add(
        "uv_sphere",
        scenes.material(Base_Color=3 * [1], Specular_IOR_Level=0),
        True,
        radius=0.8,
        location=(-1, 0, 0),
    )
    scenes.add("uv_sphere", levels.chrome(), True, radius=0.8, location=(1, 0, 0))
    assert worst(exported(kit=True), 1) < 1e-3
    assert worst(exported("sky_light.exr", kit=True), 0.1) < 1e-3
    picture = scenes.preview(samples=8)
    assert worst(picture[[1, 32, 32], [32, 16, 48], 0], (1, 0.1, 0.1)) < 0.015


@pytest.mark.parametrize("change", ["muted", "mapping", "texture mapping", "raw", "packed"])
def test_an_exported_world_is_the_one_that_cycles_shows(scene, exported, tmp_path, change):
    write_picture(tmp_path / "sky.png", direction_panorama(64), "png")
    texture = scenes.panorama_world(tmp_path / "sky.png")
    graph = Graph(scene.world.node_tree)
    mapping = graph("Mapping", graph("TexCoord"), Rotation=(0, 0, 1))
    graph.feed(texture.inputs[0], mapping)
    mapping.node.mute = change == "muted"
    texture.texture_mapping.rotation.z = 0.7 * (change == "texture mapping")
    if change == "raw":
        texture.image.colorspace_settings.name = "Non-Color"
    if change == "packed":
        texture.image.pack()
    ours = exported()
    scenes.camera((0, 0, 0), (1, 0, 0), type="PANO", panorama_type="EQUIRECTANGULAR")
    assert abs(ours - scenes.cycles(tmp_path, (128, 64), 4)).mean() < 0.004


def test_a_world_through_a_node_keeps_its_pictures_size(exported, tmp_path):
    write_picture(tmp_path / "sky.exr", direction_panorama(1280), "exr")
    scenes.panorama_world(tmp_path / "sky.exr", "HueSaturation")
    assert worst(exported(size=0)[1:-1], direction_panorama(1280)[1:-1]) < 0.002


@pytest.mark.parametrize("size", [16, 256])
def test_a_sun_smaller_than_a_texel_keeps_its_light(exported, tmp_path, size):
    graph, color = world_graph()
    cosine = graph("VectorMath", graph("TexCoord"), (0.48, 0.6, 0.64), operation="DOT_PRODUCT")
    radius = np.radians(0.15)
    disc = graph("Math", cosine, np.cos(radius), operation="GREATER_THAN")
    graph.feed(color, graph("Math", disc, 5 / (np.pi * radius**2), 0.2, operation="MULTIPLY_ADD"))
    exported(size=size)
    faces = open_sky(tmp_path / "out/sky.exr", ImportOptions("blender")).cubemap.faces
    assert energy(faces - 0.2) == pytest.approx(3 * [5], rel=0.05)


def test_only_named_markers_choose_an_animated_skys_frames(scene, exported, tmp_path, capfd):
    scenes.flat_world(1)
    scene.frame_end = 3
    scene.timeline_markers.new("Close-up", frame=2).camera = scenes.front_camera()
    scene.timeline_markers.new("F_01", frame=1)
    exported("sky_0003.exr", 4, animation=True)
    scene.timeline_markers.new("dusk", frame=3)
    exported("sky_dusk.exr", 4, animation=True)
    assert "each named marker (1)" in capfd.readouterr().out


def test_a_keyed_world_moves_in_render_animation(scene, tmp_path):
    graph, color = world_graph()
    graph.feed(color, graph("TexGradient"))
    strength = scene.world.node_tree.nodes["Background"].inputs["Strength"]
    for frame, strength.default_value in ((1, 1), (2, 3)):
        strength.keyframe_insert("default_value", frame=frame)
    scenes.camera((0, 0, 0), (1, 0, 0), lens=500)
    render, scene.frame_end = scene.render, 2
    render.engine, render.filepath = "CUBEMAP_STUDIO", str(tmp_path / "frame")
    render.resolution_x = render.resolution_y = 8
    render.image_settings.file_format = "OPEN_EXR"
    bpy.ops.render.render(animation=True)
    means = [scenes.load_float(tmp_path / f"frame000{frame}.exr").mean() for frame in (1, 2)]
    assert means == pytest.approx((1, 3), rel=0.02)


def test_with_sky_unticked_a_level_ships_the_world(settings, tmp_path):
    scenes.flat_world(0.25)
    settings.enabled, settings.show_sky = True, False
    bake = settings.bake
    bake.folder, bake.name, bake.with_scene, bake.size = str(tmp_path), "a", True, 8
    bake.lightmap_size = 64
    bpy.ops.cubemap_studio.bake()
    assert worst(scenes.load_float_faces(tmp_path, "a_level_sky_{}.hdr"), 0.25) < 0.005


def test_export_sky_reads_the_sun_lamp_as_the_viewport_does(settings, tmp_path):
    scenes.sky(tmp_path, 0.5)
    settings.sky_sun_lamp = lamp = levels.lamp("SUN", energy=2, color=(1, 0.5, 0.25))
    expected = np.array([2, 1, 0.5])
    if bpy.app.version >= (4, 5, 0):
        lamp.data.exposure, lamp.data.use_temperature, lamp.data.temperature = 2, True, 3000
        expected *= 4 * np.array(lamp.data.temperature_color)

    def sun():
        own = {"folder": str(tmp_path), "size": 8, "overwrite": True}
        bpy.ops.cubemap_studio.export_sky(kit=True, sun=True, **own)
        return json.loads((tmp_path / "sky_sun.json").read_text())["sun"]

    assert sun()["irradiance"] == pytest.approx(expected, rel=1e-3)
    lamp.hide_render = True
    assert sun() is None


def test_a_sun_lamp_that_renders_lack_leaves_the_sun_in_a_bake(scene, settings, tmp_path):
    settings.sky_bundled, settings.enabled = "SUNRISE", True
    scenes.add("plane", levels.matte(0.8), size=50, location=(0, 0, -1))
    bake = settings.bake
    bake.folder, bake.size, bake.engine, bake.as_shown = str(tmp_path), 8, "CYCLES", True
    bake.format, bake.overwrite, scene.cycles.use_denoising = "EXR", True, False

    def floor():
        bpy.ops.cubemap_studio.bake()
        return scenes.load_float(tmp_path / "cubemap_ny.exr").mean()

    whole = floor()
    bpy.ops.cubemap_studio.add_sun_lamp()
    settings.sky_sun_lamp.hide_render = True
    assert floor() == pytest.approx(whole, rel=0.05)


def passes_of(scene, tmp_path, engine):
    """Returns each pass of a render by its layer's name and its own."""
    oiio = pytest.importorskip("OpenImageIO")
    render = scene.render
    render.engine, render.filepath = engine, str(tmp_path / f"{engine}.exr")
    render.resolution_x, render.resolution_y, scene.cycles.samples = 48, 32, 1
    if hasattr(render.image_settings, "media_type"):
        render.image_settings.media_type = "MULTI_LAYER_IMAGE"
        render.image_settings.use_exr_interleave = True
    render.image_settings.file_format = "OPEN_EXR_MULTILAYER"
    scene.cycles.use_denoising, scene.cycles.filter_width = False, 0.01
    bpy.ops.render.render(write_still=True)
    file = oiio.ImageBuf(render.filepath)
    return dict(zip(file.spec().channelnames, np.moveaxis(file.get_pixels(), 2, 0), strict=True))


def test_f12_fills_each_view_layer_and_its_data_passes(scene, tmp_path, capfd):
    getattr(bpy.utils, "expose_bundled_modules", lambda: None)()
    scenes.flat_world(0.1)
    scenes.sky(tmp_path, 0.1)
    scenes.camera((2, -7, 3))
    scene.collection.children.link(props := bpy.data.collections.new("Props"))
    scene.collection.objects.unlink(
        ball := scenes.add("uv_sphere", scenes.glowing((1, 0, 0)), True)
    )
    props.objects.link(ball)
    first, empty = scene.view_layers[0], scene.view_layers.new("Empty")
    empty.layer_collection.children["Props"].exclude = True
    first.use_pass_z = first.use_pass_normal = first.use_pass_mist = first.use_pass_uv = True
    scene.world.mist_settings.depth = 3
    ours, theirs = (passes_of(scene, tmp_path, name) for name in ("CUBEMAP_STUDIO", "CYCLES"))
    assert "are filled; not UV" in capfd.readouterr().out
    for name in ("Combined.R", "Depth.Z", "Mist.Z", "Normal.X", "Normal.Y", "Normal.Z"):
        places = [16, 14, 18, 1], [24, 22, 27, 1]
        one, other = (own[f"ViewLayer.{name}"][places] for own in (ours, theirs))
        assert one == pytest.approx(other, abs=0.03, rel=1e-3), name
    assert worst(ours["Empty.Combined.R"], 0.1) < 0.002


@pytest.mark.parametrize("size", [20, 100])
def test_f12_fills_a_render_region(scene, tmp_path, size):
    scenes.sky(tmp_path, 0.5)
    scenes.front_camera()
    render = scene.render
    render.engine, render.use_border, render.use_crop_to_border = "CUBEMAP_STUDIO", True, True
    for render.border_min_x, render.border_max_x in ((0.1, 0.7), (0.7, 1)):
        render.border_min_y, render.border_max_y = 0.3, 0.9
        assert worst(scenes.rendered(tmp_path, size), 0.5) < 0.002


def test_f12_has_the_lamps_of_a_scene_that_never_used_the_add_on(scene, tmp_path):
    scene.cubemap_studio.property_unset("lighting")
    scene.cubemap_studio.show_shadows = False
    scenes.front_camera()
    scenes.pane(levels.matte(0.8), size=9)
    scene.render.engine, lamp = "CUBEMAP_STUDIO", levels.lamp("POINT", (0, -2, 0)).data
    dark, lit = (scenes.rendered(tmp_path, 8).mean() for lamp.energy in (0, 1000))
    assert lit > dark + 1


def fitted_at(place):
    bpy.context.scene.cursor.location = place
    bpy.ops.cubemap_studio.add_probe()
    return np.array([bpy.context.object.location, bpy.context.object.scale])


def test_fit_to_room_looks_through_fog_and_what_renders_lack():
    levels.room()
    fog = Graph()
    fog.tree.nodes.remove(scenes.principled(fog.material))
    scenes.add("cube", fog.show(fog("VolumeScatter"), "Volume"), size=2, location=(0, 0, 1.5))
    scenes.add("cube", size=1, location=(0, 0, 1.5)).hide_render = True
    assert worst(fitted_at((0, 0, 1.5)), [(0, 0, 1.5), (2.5, 2.5, 1.5)]) < 0.01


def test_fit_to_room_finds_a_cutaway_of_two_walls():
    for low, high in (
        ((-2, -2, -0.1), (2, 2, 0)),
        ((-2, 2, 0), (2, 2.1, 3)),
        ((-2.1, -2, 0), (-2, 2, 3)),
    ):
        levels.block(low, high, None)
    levels.block((-1.5, 1, 0), (0.5, 1.9, 0.8), None)
    scenes.add("plane", size=100, location=(0, 0, -0.1))
    assert worst(fitted_at((0.3, -0.2, 1.2)), [(0, 0, 1.5), (2, 2, 1.5)]) < 0.1


class Level:
    """Two probes in a scene, and edits of every kind to it."""

    def __init__(self, folder):
        scene = self.scene = bpy.context.scene
        self.folder, self.layer = folder, bpy.context.view_layer
        scenes.flat_world(0.2)
        scene.render.engine, scene.cycles.use_denoising = "CYCLES", False
        graph = Graph()
        glow = graph("Attribute", attribute_type="VIEW_LAYER", attribute_name="glow", out="Fac")
        self.color = graph("RGB")
        scene["glow"], self.material = 1.0, graph.show(graph("Emission", self.color, glow))
        self.cube = scenes.add("cube", self.material, location=(3, 0, 0))
        self.cube.modifiers.new("Smooth", "SUBSURF").levels = 0
        self.group = self.cube.vertex_groups.new()
        self.cube.modifiers.new("Swell", "DISPLACE").vertex_group = self.group.name
        self.far = scenes.add("cube", scenes.glowing((0, 0, 1)), size=30, location=(0, 80, 0))
        self.lamp = levels.lamp("POINT", (0, 0, 3))
        scenes.add("plane", levels.matte(0.5), size=6, location=(0, 0, -1.5))
        scene.collection.children.link(props := bpy.data.collections.new("Props"))
        scene.collection.objects.unlink(self.cube)
        props.objects.link(self.cube)
        for name in ("All", "Near"):
            bpy.ops.object.lightprobe_add(type="SPHERE", location=(0, 0, 0))
            bpy.context.object.name = name
        bpy.context.object.data.clip_end = 10
        bake = self.bake = scene.cubemap_studio.bake
        bake.folder, bake.origin, bake.size, bake.samples = str(folder), "PROBES", 8, 2
        bake.format = "EXR"

    def stale(self):
        states = states_of_probes(self.bake, bpy.context)
        return {name for name, state in states.items() if state.value != "Current"}

    def baked(self, **flags):
        bpy.ops.cubemap_studio.bake(**flags)
        return np.array([*map(scenes.load_float, sorted(self.folder.glob("*.exr")))])

    def edit_mesh(self, amount):
        self.layer.objects.active = self.cube
        bpy.ops.object.mode_set(mode="EDIT")
        bmesh.from_edit_mesh(self.cube.data).verts[:][0].co.z -= amount
        bmesh.update_edit_mesh(self.cube.data)

    def weigh(self, amount):
        bpy.ops.object.mode_set(mode="OBJECT")
        self.group.add(range(8), amount, "REPLACE")

    def simplify(self, _amount):
        self.scene.render.use_simplify ^= True
        self.scene.render.simplify_subdivision_render = 0

    def set_property(self, amount):
        self.scene["glow"] = amount

    def override(self, amount):
        self.layer.material_override = scenes.glowing(3 * [amount])

    def hold_out(self, _amount):
        self.layer.layer_collection.children["Props"].holdout ^= True

    def make_indirect(self, _amount):
        self.layer.layer_collection.children["Props"].indirect_only ^= True

    def paint(self, amount):
        self.color.default_value[1] = amount

    def dim(self, amount):
        self.lamp.data.energy = 500 * amount

    def move_far(self, amount):
        self.far.location.x = 30 * amount

    def go_on(self, _amount):
        self.scene.frame_set(self.scene.frame_current + 1)

    def outline(self, amount):
        self.scene.cubemap_studio.outline_width = 1 + 9 * amount


BOTH = "edit_mesh weigh simplify set_property override hold_out make_indirect paint dim".split()  # noqa: SIM905
EDITS = dict.fromkeys(BOTH, frozenset(["All", "Near"])) | {
    "move_far": {"All"},
    "go_on": set(),
    "outline": set(),
}


@pytest.mark.parametrize("edit", EDITS)
def test_a_probe_is_out_of_date_just_when_its_bake_would_read_something_else(tmp_path, edit):
    level = Level(tmp_path)
    level.baked()
    assert level.stale() == set()
    getattr(level, edit)(0.6)
    assert level.stale() == EDITS[edit]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_after_random_edits_bake_changed_equals_a_fresh_bake(tmp_path, seed):
    level, chance = Level(tmp_path), random.Random(seed)
    level.baked()
    for edit in chance.choices([*EDITS], k=6):
        getattr(level, edit)(chance.random())
        assert worst(level.baked(changed=True), level.baked(overwrite=True)) < 1e-5, edit


def test_a_state_of_format_1_is_out_of_date_and_its_files_may_be_replaced(tmp_path):
    from cubemap_studio.scene.fingerprints import digest_of

    level = Level(tmp_path)
    level.baked()
    for path in tmp_path.glob(".probe-state-*"):
        files = [tmp_path / name for name in json.loads(path.read_text())["files"]]
        digest = digest_of([files[0].read_bytes(), [file.stat().st_size for file in files]])
        path.write_text(json.dumps({"format": 1, "inputs": "0123456789abcdef", "files": digest}))
    assert level.stale() == {"All", "Near"}
    level.baked(changed=True)
    assert level.stale() == set()


def calls_of(work):
    count = 0

    def note(_frame, event, _argument):
        nonlocal count
        count += event in ("call", "c_call")

    sys.setprofile(note)
    try:
        work()
    finally:
        sys.setprofile(None)
    return count


@pytest.mark.slow
def test_the_calls_of_an_edit_hardly_grow_with_the_scene(scene, settings, tmp_path):
    scenes.sky(tmp_path, 0.5)
    scenes.front_camera()
    settings.enabled, shared = True, levels.chrome(0.3)
    cube = scenes.add("cube", shared, size=0.1)

    def add():
        scene.collection.objects.link(made := bpy.data.objects.new("Cube", cube.data.copy()))
        made.location.x = len(scene.objects) / 1000

    def drag():
        scenes.principled(shared).inputs["Roughness"].default_value += 0.001

    def cost_of(edit):
        scenes.viewport_frame()
        return calls_of(lambda: (edit(), scenes.viewport_frame(is_prepared=False, is_loaded=True)))

    costs = []
    for count in (200, 2000):
        while len(scene.objects) < count:
            add()
        costs.append([cost_of(edit) for edit in (drag, drag, add)][1:])
    dragging, adding = np.divide(costs[1], costs[0])
    assert dragging < 1.05
    assert adding < 4


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_reading_lets_its_depsgraph_go(scene):
    """One that outlives its scene crashes Blender 5.2 at the next edit."""

    def megabytes():
        return int(Path("/proc/self/statm").read_text().split()[1]) // 256

    array = scenes.add("grid", x_subdivisions=100, y_subdivisions=100).modifiers.new("", "ARRAY")
    array.count, array.show_viewport = 400, False
    with rendered_scene(scene, scene.view_layers[0]) as rendered:
        rendered.evaluate()
        while_reading = megabytes()
    assert megabytes() < while_reading - 150
