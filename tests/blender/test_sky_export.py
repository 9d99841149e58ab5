"""Export Sky, the sun as a lamp, the World as a sky, and the ground."""

import json

import bpy
import levels
import numpy as np
import pytest
from mathutils import Vector
from PIL import Image

import scenes
from cubemap_studio.cli import main
from cubemap_studio.drawing.environment import skies
from cubemap_studio.drawing.environment.compiled_world import CompiledWorld
from cubemap_studio.drawing.environment.prefilter import read_row
from cubemap_studio.files.codecs.pictures import write_picture
from cubemap_studio.files.importing.options import ImportOptions
from cubemap_studio.files.importing.reader import open_sky
from cubemap_studio.operators.export_sky import size_of_files
from cubemap_studio.scene.sky import world
from node_graphs import Graph
from support import direction_faces, direction_panorama, worst

SKIES = "city", "courtyard", "forest", "interior", "night", "studio", "sunrise", "sunset"


def export(folder, **options):
    assert bpy.ops.cubemap_studio.export_sky(folder=str(folder), **options) == {"FINISHED"}
    return {path.name: path for path in folder.iterdir()}


def faces_of(path):
    return open_sky(path, ImportOptions()).cubemap.faces


def test_the_export_is_the_sky_as_shown_without_the_scene(tmp_path, settings):
    scenes.sky(tmp_path, direction_faces(32))
    settings.sky_rotation, settings.sky_strength = 1.2, 2
    scenes.camera((0, 0, 0), (1, 2, 0.5), lens=18)
    shown = scenes.preview(32)
    wall = scenes.add("cube", scenes.glowing((9, 0, 0)))
    (path,) = export(tmp_path / "out", format="KTX2", encoding="RGBA16F", size=512).values()
    assert faces_of(path).shape[1] == 32
    bpy.data.objects.remove(wall)
    settings.sky_path, settings.sky_rotation, settings.sky_strength = str(path), 0, 1
    assert worst(scenes.preview(32), shown) < 0.02


@pytest.mark.parametrize(("size", "columns"), [(32, 0), (32, 21), (16, -38)])
def test_a_panorama_keeps_its_finest_detail(tmp_path, settings, size, columns):
    noise = np.random.default_rng(0).random((64, 128, 3), np.float32)
    write_picture(tmp_path / "noise.exr", noise, "exr")
    settings.sky_path, settings.sky_strength = str(tmp_path / "noise.exr"), 3
    settings.sky_rotation = columns * 2 * np.pi / 128
    (path,) = export(tmp_path / "out", file_layout="EQUIRECT", format="EXR", size=size).values()
    block = 32 // size
    expected = 3 * np.roll(noise, -columns, axis=1).reshape(2 * size, block, 4 * size, block, 3)
    areas = np.sin((np.arange(64) + 0.5) * np.pi / 64).reshape(-1, block, 1, 1, 1)
    expected *= areas / areas.mean(axis=1, keepdims=True)
    assert worst(scenes.load_float(path)[..., :3], expected.mean(axis=(1, 3))) < 0.01


@pytest.mark.parametrize("target", ["THREEJS", "GODOT", "UNITY", "UNREAL"])
def test_a_panorama_faces_as_one_that_is_made_from_the_cube(tmp_path, settings, target):
    def exported(name):
        files = export(tmp_path / name, target=target, file_layout="EQUIRECT", format="EXR")
        return scenes.load_float(files["sky.exr"])

    scenes.sky(tmp_path, direction_faces(32))
    settings.sky_rotation = 1.234
    from_cube = exported("cube")
    write_picture(tmp_path / "flat.exr", direction_panorama(64), "exr")
    settings.sky_path = str(tmp_path / "flat.exr")
    assert worst(exported("flat"), from_cube) < 0.02


def test_convert_turns_a_sky_as_the_viewport_does(tmp_path, settings):
    settings.sky_bundled, settings.sky_rotation, settings.sky_strength = "CITY", np.radians(70), 2
    ours = export(tmp_path / "button", target="GODOT", kit=True, sun=True)
    flags = "--target godot --kit --sun --rotation 70 --strength 2 --name sky"
    assert (
        main(["convert", str(scenes.bundled("city")), "-o", str(tmp_path / "cli"), *flags.split()])
        == 0
    )
    paths = ours["sky_sun.json"], tmp_path / "cli/sky_sun.json"
    one, other = (json.loads(path.read_text())["sun"] for path in paths)
    assert np.dot(one["direction"], other["direction"]) > np.cos(np.radians(0.2))
    assert one["irradiance"] == pytest.approx(other["irradiance"], rel=0.02)


@pytest.mark.parametrize("name", ["city", "sunrise", "night", "studio"])
def test_info_gives_the_sun(capfd, name):
    assert main(["info", str(scenes.bundled(name)), "--json"]) == 0
    sun = json.loads(capfd.readouterr().out)["sun"]
    if name in ("night", "studio"):
        assert sun is None
        return
    # The panorama's own pixels, summed within five degrees of the brightest.
    pixels = scenes.load_float(scenes.bundled(name))[..., :3]
    rows, columns = (np.indices(pixels.shape[:2]) + 0.5) * np.pi / len(pixels)
    rays = np.dstack(
        [-np.sin(rows) * np.cos(columns), np.sin(rows) * np.sin(columns), np.cos(rows)]
    )
    cosines = rays @ rays.reshape(-1, 3)[pixels.sum(axis=2).argmax()]
    ring = (cosines < np.cos(np.radians(5))) & (cosines > np.cos(np.radians(7)))
    excess = (pixels - np.median(pixels[ring], axis=0)).clip(0) * np.sin(rows)[..., None]
    is_sun = cosines > np.cos(np.radians(5))
    middle = Vector(excess[is_sun].sum(axis=1) @ rays[is_sun])
    assert np.degrees(middle.angle(sun["direction"])) < 0.5
    irradiance = excess[is_sun].sum(axis=0) * (np.pi / len(pixels)) ** 2
    assert sun["irradiance"] == pytest.approx(irradiance, rel=0.03)


def test_the_sun_lamp_takes_the_suns_place_and_turns_with_the_sky(settings):
    settings.sky_bundled, settings.lighting, settings.show_shadows = "CITY", "SCENE", False
    scenes.add("uv_sphere", levels.matte(0.5), True)
    scenes.camera((0, -2, 2), lens=40)
    settings.sky_rotation, settings.sky_strength = 2, 0.5
    without_lamp = scenes.preview(16, 4)
    settings.sky_rotation, settings.sky_strength = 0, 1
    bpy.ops.cubemap_studio.add_sun_lamp()
    settings.sky_rotation, settings.sky_strength = 2, 0.5
    assert abs(scenes.preview(16, 4) - without_lamp).mean() < 0.05 * without_lamp.mean()


def test_the_world_is_exported_for_each_marker(tmp_path, scene, settings):
    settings.sky_source = "WORLD"
    color = scenes.world_nodes()[1]
    for frame, name in ((1, "day"), (5, "../night")):
        color.default_value = 4 * [1 / frame]
        color.keyframe_insert("default_value", frame=frame)
        scene.timeline_markers.new(name, frame=frame)
    scene.frame_set(3)
    files = export(tmp_path / "out", format="KTX2", encoding="RGBA16F", size=8, animation=True)
    for word, value in (("day", 1), ("night", 0.2)):
        (path,) = (path for name, path in files.items() if word in name)
        assert worst(faces_of(path), value) < 0.01
    assert scene.frame_current == 3


def test_the_button_tells_the_size_of_all_the_maps_of_a_world(tmp_path, scene, settings):
    tree, color = scenes.world_nodes()
    tree.links.new(tree.nodes.new("ShaderNodeTexSky").outputs[0], color)
    settings.sky_source, settings.bake.target, settings.bake.kit = "WORLD", "GODOT", True
    for frame in (1, 5):
        scene.timeline_markers.new(f"At {frame}", frame=frame)
    skies.require(scene)
    settings.bake.animation = True
    told = size_of_files(settings.bake, bpy.context, 320, settings.bake.kit)
    files = export(tmp_path / "out", target="GODOT", kit=True, size=320, animation=True)
    written = sum(path.stat().st_size for path in files.values())
    assert float(told.removesuffix(" MB")) == pytest.approx(written / 1e6, rel=0.25)


def test_the_button_counts_lighting_maps_in_another_format_than_the_skys(settings):
    settings.bake.format = "VTF"
    alone = size_of_files(settings.bake, bpy.context, 512, False)
    settings.bake.prefilter = True
    with_maps = size_of_files(settings.bake, bpy.context, 512, False)
    added = float(with_maps.removesuffix(" MB")) - float(alone.removesuffix(" MB"))
    assert added == pytest.approx(5.2, abs=0.11)  # Six Radiance pictures, and not more VTF files.


def test_an_encoding_that_the_lighting_maps_cannot_hold_is_refused(tmp_path):
    with pytest.raises(RuntimeError, match="Only KTX2 files can hold uastc-hdr"):
        export(tmp_path / "out", format="ENV", prefilter=True, encoding="UASTC-HDR", size=16)


def test_a_sky_without_a_sun_leaves_no_lamp_of_an_earlier_kit(tmp_path, settings):
    for sky, has_lamp in (("CITY", True), ("NIGHT", False)):
        settings.sky_bundled = sky
        files = export(tmp_path, target="GODOT", kit=True, sun=True, size=128, overwrite=True)
        assert ("DirectionalLight3D" in files["sky.tscn"].read_text()) == has_lamp
        assert bool(json.loads(files["sky_sun.json"].read_text())["sun"]) == has_lamp


def test_the_world_is_a_sky_that_follows_edits(settings):
    settings.sky_source = "WORLD"
    scenes.camera((0, 0, 0), (1, 0, 0))
    for value in (0.2, 0.7):
        scenes.flat_world(value)
        assert worst(scenes.preview(4), value) < 0.01


def test_a_world_follows_the_object_that_its_coordinates_come_from(scene, settings):
    bpy.ops.object.empty_add()
    empty = bpy.context.object
    world_of(scene, settings, lambda g: g("Emission", g("TexCoord", object=empty, out="Object")))
    scenes.camera((0, 0, 0), (1, 0, 0), lens=500)
    for turn, color in ((0, (1, 0, 0)), (-np.pi / 2, (0, 1, 0))):
        empty.rotation_euler.z = turn
        bpy.context.view_layer.update()
        assert worst(scenes.preview(4), color) < 0.05


def gradient_world(g):
    height = g("SeparateXYZ", g("TexCoord", out="Generated"), out="Z")
    return g("Background", g("MixRGB", height, (0.9, 0.5, 0.1), (0.1, 0.3, 2)), 1.5)


def cloudy_world(g):
    clouds = g("Background", g("TexNoise", Scale=3.0, out="Color"), 2.0)
    return g("MixShader", g("TexGradient", out="Fac"), clouds, gradient_world(g))


def added_world(g):
    kinds = [("TexCoord", "Normal"), ("TexCoord", "Object"), ("TexCoord", "Reflection")]
    kinds += [("NewGeometry", each) for each in ("Position", "Incoming", "Normal", "True Normal")]
    total = g("Emission", (0.1, 0.2, 0.3))
    for number, (kind, out) in enumerate(kinds):
        turned = g("Mapping", g(kind, out=out), (2, 2, 2), (number, 0.5, 2 * number))
        total = g("AddShader", total, g("Background", turned, 0.1))
    return total


def pictured_world(g):
    picture = g("TexEnvironment", image=bpy.data.images.load(str(scenes.bundled("courtyard"))))
    return g("Background", g("HueSaturation", 0.3, Color=picture))


def world_of(scene, settings, shader_of):
    scene.world, settings.sky_source = bpy.data.worlds.new("World"), "WORLD"
    scene.world.use_nodes = True
    g = Graph(scene.world.node_tree)
    g.feed(g.tree.nodes["World Output"].inputs["Surface"], shader_of(g))
    world.look_again()
    return world.WorldState.of(scene.world)


@pytest.mark.parametrize("shader_of", [gradient_world, cloudy_world, added_world, pictured_world])
def test_a_compiled_world_is_what_cycles_renders(scene, settings, shader_of):
    state = world_of(scene, settings, shader_of)
    ours = read_row(CompiledWorld.of(state.world).row(256, taps=2)).resized(8).faces
    theirs = state.read(256)[0].resampled(256).cubemap.resized(8).faces
    assert abs(ours - theirs).mean() < 0.01 * theirs.mean()


@pytest.mark.parametrize(
    "color_of",
    [
        lambda g: g("TexSky"),
        lambda g: g("TexCoord", out="Window"),
        lambda g: g("LayerWeight", out="Facing"),
        lambda g: g("VertexColor"),
    ],
)
def test_a_world_that_the_compiler_would_get_wrong_is_left_to_cycles(scene, settings, color_of):
    state = world_of(scene, settings, lambda g: g("Background", color_of(g)))
    assert CompiledWorld.of(state.world) is None


@pytest.mark.parametrize(("target", "most"), [("THREEJS", 300), ("BABYLON", 250), ("GODOT", 700)])
@pytest.mark.slow
def test_compact_kits_are_small(tmp_path, settings, target, most):
    sizes = []
    for name in SKIES:
        settings.sky_bundled = name.upper()
        files = export(tmp_path / name, target=target, kit=True, compact=True)
        sizes.append(sum(path.stat().st_size for path in files.values()) / 1000)
    print(f"{target}: {np.mean(sizes):.0f} kB")
    assert np.mean(sizes) < most


@pytest.mark.parametrize(
    ("options", "peak"),
    [
        ({"format": "ULTRAHDR", "file_layout": "EQUIRECT"}, 20),
        ({"format": "WEBP", "file_layout": "HSTRIP"}, 1),
        ({"format": "KTX2", "encoding": "UASTC-HDR"}, 20),
    ],
)
def test_small_formats_are_read_back(tmp_path, options, peak):
    faces = peak * direction_faces(64)
    scenes.sky(tmp_path, faces)
    (path,) = export(tmp_path / "out", **options).values()
    assert abs(faces_of(path) - faces).mean() < 0.02 * faces.mean()
    if path.suffix != ".ktx2":
        with Image.open(path) as picture:
            picture.load()
            assert picture.width > picture.height >= 64


def test_the_ground_is_the_sky_as_seen_from_the_tripod(tmp_path, settings):
    scenes.sky(tmp_path, direction_faces(32))
    settings.lighting = "SCENE"
    scenes.camera((0, 0, 2), (1, 0.5, 0), lens=2000)
    from_tripod = scenes.preview(4)
    settings.sky_ground, settings.sky_ground_height, settings.sky_ground_radius = True, 2, 30
    scenes.camera((5, -3, 4), (1, 0.5, 0), lens=2000)
    assert worst(scenes.preview(4, 4), from_tripod) < 0.02


@pytest.mark.parametrize("floor", ["ground", "catcher"])
def test_a_ground_and_a_catcher_show_only_the_shadow(tmp_path, settings, floor):
    scenes.sky(tmp_path, 0.3)
    settings.lighting, settings.sky_ground = "SCENE", floor == "ground"
    if floor == "catcher":
        scenes.add("plane", scenes.material(Base_Color=(1, 0, 0)), size=20).is_shadow_catcher = True
    scenes.add("plane", levels.matte(0), size=1, location=(0, 0, 6))
    levels.lamp("SUN", energy=0.9 * np.pi)
    scenes.camera((0, 0, 3), type="ORTHO", ortho_scale=4).rotation_euler = 0, 0, 0
    picture = scenes.preview(16, 16)
    assert worst(picture[0], 0.3) < 0.015
    assert worst(picture[8, 8], 0.3 / 4) < 0.015
