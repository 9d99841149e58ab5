"""A bake at its defaults shows the whole scene, as the right eye sees it, and loses no work."""

import json
import subprocess
import sys
from itertools import combinations

import bpy
import levels
import numpy as np
import pytest
from PIL import Image

import scenes
from cubemap_studio.cli import main
from cubemap_studio.cubemap.targets import TARGETS
from node_graphs import Graph
from support import CHECKOUT, FACES, landscape, load_8bit, save_faces, worst

GREEN = 0, 1, 0
# In the faces for three.js.
AHEAD, ABOVE = 1, 2


@pytest.fixture
def panel(scene, settings, tmp_path):
    scenes.flat_world(0.1)
    scene.render.engine, scene.cycles.use_denoising = "CYCLES", False
    bake = settings.bake
    bake.folder, bake.size, bake.samples, bake.format = str(tmp_path), 24, 4, "EXR"
    return bake


@pytest.fixture
def baked(panel, tmp_path, capfd):
    def baked():
        """Returns the middle of each face, and what was said."""
        for path in tmp_path.glob("*.exr"):
            path.unlink()
        bpy.ops.cubemap_studio.bake()
        faces = np.array([scenes.load_float(next(tmp_path.glob(f"*_{n}.exr"))) for n in FACES])
        return faces[:, 11:13, 11:13].mean(axis=(1, 2)), capfd.readouterr().out

    return baked


def from_a_probe(panel):
    bpy.ops.object.lightprobe_add(type="SPHERE", location=(0, 0, 0))
    panel.origin = "PROBES"
    return bpy.context.object


@pytest.mark.parametrize("engine", ["CYCLES", "PREVIEW"])
@pytest.mark.parametrize("scale", [1e-3, 1, 1e4])
def test_a_bake_sees_the_whole_scene_at_any_scale(panel, baked, scale, engine):
    panel.engine = engine
    scenes.add("cube", scenes.glowing(GREEN), size=900 * scale, location=(3000 * scale, 0, 0))
    bpy.context.object.hide_viewport = True
    scenes.add("cube", scenes.glowing((1, 0, 0)), size=scale, location=(0, 0, 5 * scale))
    middles, _ = baked()
    assert worst(middles[[AHEAD, ABOVE]], [GREEN, (1, 0, 0)]) < 0.1
    panel.clip_end = 100 * scale
    assert worst(baked()[0][AHEAD], 0.1) < 0.01


@pytest.mark.parametrize("engine", ["CYCLES", "PREVIEW"])
def test_a_probe_holds_what_a_mirror_would_show(panel, baked, engine):
    panel.engine = engine
    softbox = scenes.add("plane", scenes.glowing((4, 4, 4)), size=6, location=(0, 0, 3))
    prop = scenes.add("uv_sphere", scenes.glowing(GREEN), radius=2, location=(4, 0, 0))
    softbox.visible_camera = prop.visible_glossy = False
    assert worst(baked()[0][[AHEAD, ABOVE]], [GREEN, 3 * [0.1]]) < 0.02
    from_a_probe(panel)
    assert worst(baked()[0][[AHEAD, ABOVE]], [3 * [0.1], 3 * [4]]) < 0.02
    assert (softbox.visible_camera, prop.visible_camera) == (False, True)


def test_a_probe_sees_area_lamps_and_light_paths_as_a_mirror_does(panel, baked):
    from_a_probe(panel)
    levels.lamp("AREA", (0, 0, 3), energy=4 * np.pi * 4, size=2)
    card = Graph()
    seen = card("LightPath", out="Is Camera Ray")
    card.show(card("MixShader", seen, card("Emission", GREEN), card("BsdfTransparent")))
    scenes.add("plane", card.material, location=(3, 0, 0), rotation=(0, np.pi / 2, 0))
    before = set(bpy.data.user_map())
    assert worst(baked()[0][[AHEAD, ABOVE]], [GREEN, 3 * [4.1]]) < 0.15
    assert {block.name for block in set(bpy.data.user_map()) - before} <= {"Render Result"}


def test_geometry_nodes_keep_the_scenes_camera(panel, baked):
    scenes.camera((5, 0, 0)).name = "A camera of the user's"
    tree = bpy.data.node_groups.new("Follow", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    kinds = "MeshCube", "SetMaterial", "Transform", "InputActiveCamera", "ObjectInfo"
    cube, paint, move, camera, info = (tree.nodes.new(f"GeometryNode{kind}") for kind in kinds)
    paint.inputs["Material"].default_value = scenes.glowing(GREEN)
    for source, target in (
        (cube.outputs[0], paint.inputs[0]),
        (paint.outputs[0], move.inputs[0]),
        (camera.outputs[0], info.inputs[0]),
        (info.outputs["Location"], move.inputs["Translation"]),
        (move.outputs[0], tree.nodes.new("NodeGroupOutput").inputs[0]),
    ):
        tree.links.new(source, target)
    scenes.add("plane").modifiers.new("Follow", "NODES").node_group = tree
    assert worst(baked()[0][[AHEAD, ABOVE]], [GREEN, 3 * [0.1]]) < 0.01


@pytest.mark.parametrize("engine", ["CYCLES", "PREVIEW"])
def test_a_seam_is_named_by_its_cause_and_a_rooms_corner_is_none(panel, baked, engine):
    panel.engine = engine
    room = scenes.add("cube", size=4)
    for face, color in zip(room.data.polygons, np.eye(3).repeat(2, axis=0), strict=True):
        face.material_index = len(room.data.materials)
        room.data.materials.append(scenes.glowing(color))
    assert "A seam" not in baked()[1]
    screen = Graph()
    screen.show(screen("Emission", screen("TexCoord", out="Window")))
    screen.material.name, room.data.materials[0] = "Screen", screen.material
    assert 'camera coordinates turn with each face, and they are used by "Screen"' in baked()[1]


def test_noise_is_no_seam(panel, baked):
    levels.room()
    bpy.context.scene.cursor.location.z = 1.5
    scenes.flat_world(3)
    assert "A seam" not in baked()[1]


@pytest.mark.parametrize("engine", ["CYCLES", "PREVIEW"])
def test_a_transparent_layer(panel, scene, tmp_path, capfd, engine):
    scenes.add("uv_sphere", scenes.glowing(GREEN), radius=2, location=(5, 0, 0))
    scene.render.film_transparent, scene.view_settings.view_transform = True, "Standard"
    panel.engine, panel.format, panel.target = engine, "AUTO", "BABYLON"
    bpy.ops.cubemap_studio.bake()
    assert capfd.readouterr().out.count("Film is Transparent") == 1
    panel.transparent = True
    bpy.ops.cubemap_studio.bake()
    ahead, above = (np.array(Image.open(tmp_path / f"cubemap_{n}.png")) for n in ("nx", "py"))
    assert worst(ahead[12, 12], (0, 255, 0, 255)) <= 1
    assert not above[..., 3].any()
    rim = ahead[(ahead[..., 3] > 60) & (ahead[..., 3] < 200)]
    assert engine == "PREVIEW" or worst(rim[:, :3], (0, 255, 0)) <= 2


@pytest.mark.parametrize("display", ["Display P3", "Rec.2100-PQ"])
def test_8_bit_files_are_srgb_on_any_display(panel, scene, tmp_path, display):
    if display == "Rec.2100-PQ" and bpy.app.version < (5, 0, 0):
        display = "Rec.2020"
    scenes.flat_world((0.5, 0.02, 0.02))
    scene.display_settings.display_device, panel.format = display, "PNG"
    scene.view_settings.view_transform = "Standard"
    bpy.ops.cubemap_studio.bake()
    assert worst(load_8bit(tmp_path / "cubemap_px.png"), (188, 39, 39)) <= 1
    assert scene.display_settings.display_device == display


def test_a_kit_without_a_sun_has_no_second_sky(panel, tmp_path):
    panel.kit, panel.format, panel.size = True, "AUTO", 16
    bpy.ops.cubemap_studio.bake()
    assert len([*tmp_path.glob("*.hdr")]) == 6


@pytest.mark.parametrize("kind", ["jpg", "png"])
@pytest.mark.parametrize("target", ["threejs", "godot", "unity", "model-viewer"])
def test_the_kit_of_an_8_bit_sky_stays_light(tmp_path, target, kind):
    grain = np.random.default_rng(0).normal(1, 0.1, (6, 256, 256, 1))
    sky = save_faces(tmp_path / "sky", landscape(256) * grain, pattern=f"{{}}.{kind}")
    out = tmp_path / "out"
    assert main(["convert", str(sky[0]), "-o", str(out), "--kit", "--sun", "--target", target]) == 0
    assert [*out.glob(f"*.{kind}")]
    weight, own = (sum(path.stat().st_size for path in paths) for paths in (out.iterdir(), sky))
    assert weight < 2 * own


@pytest.mark.slow
@pytest.mark.skipif(
    sys.platform != "linux" or bool(bpy.app.binary_path), reason="it runs the wheel"
)
def test_a_small_bake_under_a_large_sky_takes_little_memory(tmp_path):
    sky = [tmp_path / f"{face}.jpg" for face in FACES]
    for path, face in zip(sky, landscape(32), strict=True):
        Image.fromarray((255 * face).astype(np.uint8)).resize((2048, 2048)).save(path)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    flags = ["bake", tmp_path / "a.blend", "-o", tmp_path / "out", "--sky", sky[0], "--size", 128]
    script = (
        "import os, sys; sys.path[:0] = [sys.argv[1]]; import conftest, cubemap_studio.cli as cli;"
        "status = cli.main(sys.argv[2:]); print(open('/proc/self/status').read(), flush=True);"
        "os._exit(status)"
    )
    command = [sys.executable, "-c", script, CHECKOUT / "tests", *flags, "--engine", "cycles"]
    said = subprocess.check_output([*map(str, command), "--samples", "1"], text=True)
    assert int(said.partition("VmHWM:")[2].split()[0]) < 1_000_000


FLAGS = ["--kit", "--compact", "--sun", "--prefilter", "--dither", "--zstandard", "--ground 1 9"]
FLAGS += ["--sun-at 0 30 2", "--encoding rgba16f"]


@pytest.mark.slow
@pytest.mark.parametrize("target", TARGETS)
def test_every_target_takes_every_pair_of_flags(tmp_path, target):
    scenes.sky(tmp_path, landscape(8))
    sky = bpy.context.scene.cubemap_studio.sky_path
    for number, pair in enumerate(combinations(FLAGS, 2)):
        flags = ["-o", str(tmp_path / str(number)), "--target", target, *" ".join(pair).split()]
        assert main(["convert", sky, *flags]) == 0, pair


@pytest.mark.parametrize("target", TARGETS)
def test_export_sky_takes_the_panels_defaults_for_every_target(new_file, tmp_path, target):
    panel = new_file.cubemap_studio.bake
    own = {"kit": panel.sky_kit, "sun": panel.sun, "size": 8, "folder": str(tmp_path)}
    assert bpy.ops.cubemap_studio.export_sky(target=target.upper(), **own) == {"FINISHED"}


def test_lighting_maps_leave_the_sun_to_a_lamp(tmp_path):
    def light_of(*flags):
        flags = ["-o", tmp_path, "--size", 64, "--prefilter", "--overwrite", *flags]
        assert main(["convert", *map(str, [scenes.bundled("sunrise"), *flags])]) == 0
        return scenes.load_float_faces(tmp_path, "cubemap_diffuse_{}.hdr").mean()

    whole, without = light_of(), light_of("--sun")
    sun = json.loads((tmp_path / "cubemap_sun.json").read_text())["sun"]
    assert whole - without == pytest.approx(np.mean(sun["irradiance"]) / (4 * np.pi), rel=0.1)
    assert scenes.load_float_faces(tmp_path, "cubemap_{}.hdr").max() > 500


def test_a_picture_too_wide_for_its_format_is_refused_at_once(tmp_path, capfd):
    flags = ["-o", str(tmp_path), "--size", "4096", "--layout", "equirect", "--format", "webp"]
    assert main(["convert", str(scenes.bundled("city")), *flags]) == 1
    assert "ends at 16383 px" in capfd.readouterr().err


def test_a_preview_bake_of_a_scene_that_renders_to_video(panel, scene, baked):
    if hasattr(scene.render.image_settings, "media_type"):
        scene.render.image_settings.media_type = "VIDEO"
    scene.render.image_settings.file_format, panel.engine = "FFMPEG", "PREVIEW"
    assert worst(baked()[0], 0.1) < 0.002


def test_a_probe_in_a_library_override(panel, scene, baked, tmp_path):
    room = bpy.data.collections.new("Room")
    ball = scenes.add("uv_sphere", scenes.glowing((1, 0, 0)))
    ball.cubemap_studio.environment = "SCENE"
    for obj in (ball, scenes.add("cube", scenes.glowing(GREEN), location=(4, 0, 0))):
        scene.collection.objects.unlink(obj)
        room.objects.link(obj)
    bpy.data.libraries.write(library := str(tmp_path / "library.blend"), {room})
    bpy.data.batch_remove([*room.objects, room])
    with bpy.data.libraries.load(library, link=True) as (_, taken):
        taken.collections = ["Room"]
    taken.collections[0].override_hierarchy_create(scene, bpy.context.view_layer)
    panel.origin, before = "PROBES", bpy.data.collections.keys()
    assert worst(baked()[0][[AHEAD, ABOVE]], [GREEN, 3 * [0.1]]) < 0.01
    assert bpy.data.collections.keys() == before


@pytest.mark.parametrize(
    ("target", "name"),
    [("GODOT", "a_level.tscn"), ("THREEJS", "index.html"), ("THREEJS", "a_Probe.js")],
)
def test_bake_changed_replaces_only_what_is_still_as_it_wrote_it(panel, tmp_path, target, name):
    from_a_probe(panel).name = "Probe"
    cube = scenes.add("cube", scenes.glowing(GREEN), location=(4, 0, 0))
    panel.target, panel.name, panel.with_scene, panel.size = target, "a", True, 8
    panel.lightmap_size = 64
    bpy.ops.cubemap_studio.bake()
    cube.location.x = 5
    assert bpy.ops.cubemap_studio.bake(changed=True) == {"FINISHED"}
    (tmp_path / name).write_text(mine := (tmp_path / name).read_text() + "\nMy own work")
    cube.location.x = 6
    with pytest.raises(RuntimeError, match=name):
        bpy.ops.cubemap_studio.bake(changed=True)
    assert (tmp_path / name).read_text() == mine


def test_another_files_page_is_not_replaced(panel, tmp_path):
    from_a_probe(panel)
    panel.with_scene, panel.size = True, 8
    panel.lightmap_size = 64
    panel.name = "first"
    bpy.ops.cubemap_studio.bake(changed=True)
    panel.name = "second"
    with pytest.raises(RuntimeError, match=r"index\.html"):
        bpy.ops.cubemap_studio.bake(changed=True)
    assert not [*tmp_path.glob("second*")]


def test_names_that_collide_are_found_before_any_file_is_written(panel, scene, tmp_path):
    from_a_probe(panel).name, panel.kit, panel.size = "Level", True, 8
    with pytest.raises(RuntimeError, match='Rename the probe "Level" or the level'):
        bpy.ops.cubemap_studio.bake()
    for frame, name in enumerate(("day", "Day_light")):
        scene.timeline_markers.new(name, frame=frame)
    own = {"folder": str(tmp_path), "size": 8, "kit": True, "sun": True, "animation": True}
    with pytest.raises(RuntimeError, match='Rename the marker "day" or the marker "Day_light"'):
        bpy.ops.cubemap_studio.export_sky(**own)
    assert not [*tmp_path.iterdir()]


@pytest.mark.parametrize("through_a_node", [False, True])
def test_export_sky_never_replaces_the_worlds_picture(tmp_path, through_a_node):
    own = {"folder": str(tmp_path), "target": "BLENDER", "size": 8, "overwrite": True}
    bpy.ops.cubemap_studio.export_sky(**own)
    scenes.panorama_world(tmp_path / "sky.exr", "HueSaturation" if through_a_node else None)
    with pytest.raises(RuntimeError, match="would replace an input"):
        bpy.ops.cubemap_studio.export_sky(**own)
