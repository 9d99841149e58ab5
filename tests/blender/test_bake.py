import os

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio.bake.from_settings import tasks_of_panel
from cubemap_studio.bake.job import Bake
from support import FACES, direction_faces, encoded, load_8bit, worst


@pytest.fixture
def panel(settings, tmp_path):
    panel = settings.bake
    panel.folder, panel.format = str(tmp_path / "out"), "EXR"
    panel.engine, panel.size, panel.samples = "CYCLES", 16, 16
    bpy.context.scene.cycles.use_denoising = False
    return panel


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def baked(out, **options):
    assert bpy.ops.cubemap_studio.bake(**options) == {"FINISHED"}
    return scenes.load_float_faces(out)


def centres(faces):
    return faces[:, 7:9, 7:9].mean(axis=(1, 2))


def everything():
    """The user's data, as far as a bake could disturb it."""

    def values(struct):
        plain = (p for p in struct.bl_rna.properties if p.type not in ("POINTER", "COLLECTION"))
        # Blender 4.2 counts one user too many after any copy of a scene.
        plain = (p for p in plain if p.identifier != "users" or bpy.app.version >= (4, 3, 0))
        return {p.identifier: repr(getattr(struct, p.identifier)) for p in plain}

    bpy.context.view_layer.update()
    scene, data = bpy.context.scene, bpy.data
    render = scene.render
    structs = [scene, render, render.image_settings, scene.cycles, scene.eevee, scene.view_settings]
    structs += [*data.objects, *data.collections, *render.views, bpy.context.preferences.view]
    names = [block.keys() for block in (data.scenes, data.cameras, data.objects, data.collections)]
    pictures = [image.name for image in data.images if image.type != "RENDER_RESULT"]
    return *map(values, structs), names, pictures, scene.camera, scene.objects.keys()


@pytest.mark.parametrize("engine", ["CYCLES", "EEVEE"])
def test_every_texel_looks_the_right_way(panel, out, engine):
    scenes.direction_world()
    panel.engine = engine
    # Half a texel would be 0.03.
    assert worst(baked(out), direction_faces(16)) < 0.008


def test_workbench_sees_objects_on_the_right_faces(panel, out, scene):
    scene.display.shading.light, scene.display.shading.color_type = "FLAT", "OBJECT"
    scenes.add("cube", location=(-3, 0, 0)).color = (1, 0, 0, 1)
    scenes.add("cube", location=(0, 0, 3)).color = (0, 1, 0, 1)
    panel.engine = "WORKBENCH"
    assert worst(centres(baked(out))[[0, 2]], [(1, 0, 0), (0, 1, 0)]) < 0.02


def test_the_scenes_own_render_settings_do_not_leak_in_and_stay_as_they_were(panel, out, scene):
    scenes.direction_world()
    render = scene.render
    render.resolution_percentage, render.pixel_aspect_x = 37, 2
    render.use_border = render.use_crop_to_border = render.film_transparent = True
    render.border_max_x, render.use_multiview, render.use_stamp = 0.4, True, True
    render.use_file_extension = False
    render.keyframe_insert("film_transparent")
    lens = scenes.camera((0, 0, 0), (1, 2, 3), shift_x=0.3, lens=200)
    lens.data.dof.use_dof = True
    scene.timeline_markers.new("Cut", frame=1).camera = lens
    editor = scene.sequence_editor_create()
    if bpy.app.version < (5, 0, 0):
        editor.sequences.new_effect("Black", "COLOR", 1, frame_start=1, frame_end=9)
        scene.use_nodes = True
        scene.node_tree.links.clear()
    else:
        editor.strips.new_effect("Black", "COLOR", 1, frame_start=1, length=9)
        scene.compositing_node_group = bpy.data.node_groups.new("Nothing", "CompositorNodeTree")
    panel.origin = "CAMERA"
    before = everything()
    assert worst(baked(out), direction_faces(16)) < 0.008
    assert everything() == before


@pytest.mark.parametrize(("file_format", "tolerance"), [("EXR", 1e-4), ("HDR", 2e-3)])
def test_float_files_ignore_the_look(panel, out, scene, file_format, tolerance):
    scenes.flat_world(0.18)
    scene.view_settings.view_transform, scene.view_settings.exposure = "AgX", 2
    panel.format = file_format
    bpy.ops.cubemap_studio.bake()
    faces = scenes.load_float_faces(out, "cubemap_{}." + file_format.lower())
    assert worst(faces, 0.18) < tolerance


@pytest.mark.parametrize("file_format", ["PNG", "JPG", "TGA"])
def test_8bit_files_look_like_a_render(panel, out, scene, tmp_path, file_format):
    scenes.flat_world((0.18, 0.5, 0.02))
    scene.view_settings.view_transform, scene.view_settings.exposure = "AgX", 2
    scene.view_settings.look = "AgX - Punchy"
    scenes.camera((0, -1, 0))
    scene.render.engine, scene.cycles.samples = "CYCLES", 1
    scene.render.resolution_x = scene.render.resolution_y = 16
    scene.render.dither_intensity, scene.render.filepath = 0, str(tmp_path / "render.png")
    bpy.ops.render.render(write_still=True)
    panel.format = file_format
    bpy.ops.cubemap_studio.bake()
    for face in FACES:
        picture = load_8bit(out / f"cubemap_{face}.{file_format.lower()}")
        assert worst(picture, load_8bit(tmp_path / "render.png")) <= 1 + (file_format == "JPG")


def test_plain_srgb_by_choice(panel, out, scene):
    scenes.flat_world((0.18, 0.5, 0.02))
    scene.view_settings.exposure = 2
    panel.format, panel.color = "PNG", "SRGB"
    bpy.ops.cubemap_studio.bake()
    assert worst(load_8bit(out / "cubemap_px.png"), encoded(np.array((0.18, 0.5, 0.02)))) <= 0.5


@pytest.mark.skipif(
    bpy.app.version < (5, 0, 0), reason="Blender has other working spaces from 5.0 on"
)
@pytest.mark.parametrize("file_format", ["EXR", "PNG"])
def test_another_working_space_gives_the_same_colours(panel, out, scene, file_format):
    colour = np.array((0.6, 0.2, 0.05))
    scenes.flat_world(colour)
    scene.view_settings.view_transform, panel.format = "Standard", file_format
    bpy.ops.wm.set_working_color_space(working_space="ACEScg", convert_colors=True)
    bpy.ops.cubemap_studio.bake()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    if file_format == "EXR":
        assert worst(scenes.load_float_faces(out), colour) < 2e-3
    else:
        assert worst(load_8bit(out / "cubemap_px.png"), encoded(colour)) <= 1


def test_the_active_object_is_left_out_but_its_neighbours_keep_their_visibility(panel, out, scene):
    scenes.flat_world(0.25)
    outer, inner, excluded = (bpy.data.collections.new(name) for name in "abc")
    scene.collection.children.link(outer)
    outer.children.link(inner)
    outer.children.link(excluded)
    for collection, location in ((inner, (7, 0, 0)), (excluded, (13, 0, 0)), (inner, (10, 0, 0))):
        cube = scenes.add("cube", scenes.glowing((1, 0, 0)), location=location)
        collection.objects.link(cube)
        scene.collection.objects.unlink(cube)
    bpy.context.view_layer.layer_collection.children["a"].children["c"].exclude = True
    bpy.context.view_layer.objects.active, panel.origin = cube, "OBJECT"
    before = everything()
    assert worst(centres(baked(out)), [(1, 0, 0)] + 5 * [(0.25,) * 3]) < 0.01
    assert everything() == before


def test_cursor_and_clipping(panel, out, scene):
    scenes.flat_world(0)
    scene.cursor.location = (0, 0, 20)
    for location in ((-2, 0, 20), (6, 0, 20), (0, 0, 35)):
        scenes.add("cube", scenes.glowing((1, 1, 1)), location=location, size=3)
    panel.clip_start, panel.clip_end = 4, 10
    assert worst(centres(baked(out))[:, 0], [0, 1, 0, 0, 0, 0]) < 0.01


def test_blender_renders_once(panel, out):
    renders = []
    bpy.app.handlers.render_pre.append(lambda *_: renders.append(1))
    baked(out)
    bpy.app.handlers.render_pre.pop()
    assert len(renders) == 1


def test_files_are_replaced_only_when_asked(panel, out):
    out.mkdir()
    (out / "cubemap_nz.exr").write_text("mine")
    with pytest.raises(RuntimeError, match=r"exists.*cubemap_nz\.exr"):
        bpy.ops.cubemap_studio.bake()
    assert [path.read_text() for path in out.iterdir()] == ["mine"]
    assert baked(out, overwrite=True).shape == (6, 16, 16, 3)
    assert len(list(out.iterdir())) == 6


def test_a_failure_after_the_render_leaves_nothing(panel, out):
    bpy.app.handlers.render_post.append(lambda *_: (out / "cubemap_py.exr").mkdir(parents=True))
    before = everything()
    with pytest.raises(RuntimeError, match=r"in the way.*cubemap_py"):
        bpy.ops.cubemap_studio.bake()
    bpy.app.handlers.render_post.pop()
    assert [path.name for path in out.iterdir()] == ["cubemap_py.exr"]
    assert everything() == before


@pytest.mark.parametrize(
    ("setting", "value", "cause"),
    [
        ("folder", "//maps", "Save the .blend file"),
        ("origin", "CAMERA", "no camera"),
        ("origin", "OBJECT", "no active object"),
        ("clip_end", 0.01, "clipping"),
    ],
)
def test_what_is_missing_is_named(panel, out, setting, value, cause):
    panel.clip_start = 0.05
    setattr(panel, setting, value)
    with pytest.raises(RuntimeError, match=cause):
        bpy.ops.cubemap_studio.bake()
    assert not out.exists()


def test_a_name_cannot_leave_the_folder(panel, out, tmp_path):
    panel.name = "../a/b:c"
    bpy.ops.cubemap_studio.bake()
    assert {path.parent for path in tmp_path.rglob("*.exr")} == {out}


def test_the_result_becomes_the_sky_by_a_relative_path(panel, settings, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"))
    panel.folder, panel.show_result = "//maps", True
    bpy.ops.cubemap_studio.bake()
    assert settings.enabled
    assert (settings.sky_source, settings.sky_path) == ("FILE", f"//maps{os.sep}cubemap_px.exr")


def test_a_newcomers_first_bake_says_why_it_is_grey(panel, settings):
    def warnings():
        panel.overwrite, panel.samples, panel.format = True, 1, "HDR"
        return " ".join(Bake(tasks_of_panel(panel, bpy.context)).run().warnings)

    cube, settings.enabled = scenes.add("cube"), True
    scenes.flat_world(0.05)
    said = warnings()
    assert 'inside "Cube"' in said
    assert "As in Viewport" in said
    cube.data.flip_normals()  # Now it is a room.
    bpy.ops.cubemap_studio.use_as_world()
    assert not warnings()
