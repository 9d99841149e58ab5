import json

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio.cli import main
from cubemap_studio.cubemap.layouts.grids import LAYOUTS
from cubemap_studio.cubemap.layouts.projections import PROJECTIONS
from cubemap_studio.cubemap.targets import TARGETS
from cubemap_studio.files.importing.options import ImportOptions
from cubemap_studio.files.importing.reader import open_sky
from support import FACES, direction_faces, landscape, load_8bit, save_faces, worst


@pytest.fixture
def run(capfd):
    def run(*arguments, status=0):
        capfd.readouterr()
        assert main([*map(str, arguments)]) == status
        printed = capfd.readouterr()
        assert len(printed.err.splitlines()) == bool(status)
        return printed.err or printed.out

    return run


@pytest.fixture
def blend(tmp_path, scene):
    scenes.direction_world()
    scenes.sky(tmp_path, 0.25)
    scene.cycles.use_denoising = False
    ball = scenes.add("uv_sphere", scenes.glowing((4, 0, 0)), location=(0, 9, 0))
    ball.keyframe_insert("location", frame=1)
    ball.location.y = -9
    ball.keyframe_insert("location", frame=2)
    scenes.camera((0, 0, 0), (0, 1, 0))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"))
    return tmp_path / "level.blend"


def test_six_files_in_and_out_are_identical(run, tmp_path):
    paths = save_faces(tmp_path, np.random.default_rng(0).random((6, 17, 17, 3)))
    run("convert", paths[0], "-o", tmp_path / "out", "--name", "sky")
    for path in paths:
        assert np.array_equal(load_8bit(tmp_path / "out" / f"sky_{path.name}"), load_8bit(path))


@pytest.mark.parametrize(
    ("target", "layout"),
    [
        *((key, None) for key in TARGETS),
        *(("bevy", key) for key in LAYOUTS if key not in PROJECTIONS),
    ],
)
@pytest.mark.slow
def test_what_is_written_for_an_engine_is_read_back_from_it(run, tmp_path, target, layout):
    save_faces(tmp_path, direction_faces(32))
    options = ["--target", target, *(["--layout", layout] if layout else [])]
    run("convert", tmp_path, "-o", tmp_path / "out", *options)
    sky = open_sky(tmp_path / "out", ImportOptions(target))
    assert abs(sky.cubemap.faces - direction_faces(32)).mean() < 0.006


@pytest.mark.parametrize("layout", PROJECTIONS)
def test_a_projection_is_read_back_as_named_and_a_wrong_guess_is_called_one(run, tmp_path, layout):
    save_faces(tmp_path, direction_faces(32))
    run("convert", tmp_path, "-o", tmp_path / "out", "--target", "bevy", "--layout", layout)
    named, guessed = (
        open_sky(tmp_path / "out", ImportOptions("bevy", each), 32) for each in (layout, None)
    )
    is_held = direction_faces(32)[..., 2] > (0.5 if PROJECTIONS[layout].is_upper_half else 0)
    assert abs(named.cubemap.faces - direction_faces(32))[is_held].mean() < 0.006
    assert guessed.layout == layout or f"--from-layout {layout}" in " ".join(guessed.warnings)


def test_a_kit_is_made_of_a_sky_from_a_named_engine(run, tmp_path):
    save_faces(tmp_path, direction_faces(32))
    flags = "--from", "unity", "--target", "threejs", "--kit", "--name", "sky"
    run("convert", tmp_path, "-o", tmp_path / "out", *flags)
    assert (tmp_path / "out/sky.js").exists()


def test_info(run, tmp_path):
    faces = landscape(64)
    save_faces(tmp_path, [*faces[:2], np.rot90(faces[2], 2), *faces[3:5], 0 * faces[5]])
    assert run("info", tmp_path).startswith(
        "px names; top turned 180 degrees so that the edges join"
    )
    facts = json.loads(run("info", tmp_path / "nx.png", "--json"))
    assert (facts["layout"], facts["size"], facts["faces"]["-Y"]) == ("faces", 64, "ny.png")
    assert [edge["joins"] for edge in facts["edges"]] == [
        "nz" not in e["faces"] for e in facts["edges"]
    ]


def test_bake_from_a_probe(run, blend, tmp_path):
    options = "--probe Sphere --engine cycles --samples 16 --size 16 --format exr"
    run("bake", blend, "-o", tmp_path, *options.split())
    assert worst(scenes.load_float_faces(tmp_path, "Sphere_{}.exr"), direction_faces(16)) < 0.008


@pytest.mark.parametrize("engine", ["cycles", "preview"])
def test_bake_frames_from_a_point(run, blend, tmp_path, engine):
    options = f"--at 0 -1 0 --engine {engine} --samples 1 --size 32 --format exr --frames 1-2"
    run("bake", blend, "-o", tmp_path, *options.split())
    for frame, face in ((1, "nz"), (2, "pz")):
        faces = scenes.load_float_faces(tmp_path, f"level_000{frame}_{{}}.exr")
        assert FACES[faces[:, 16, 16, 0].argmax()] == face


def test_bake_as_saved_writes_what_the_button_would(run, blend, tmp_path, settings):
    panel = settings.bake
    panel.engine, panel.target, panel.name, panel.format = "PREVIEW", "GODOT", "lake", "EXR"
    panel.size, panel.dither, panel.overwrite = 8, True, True
    bpy.ops.wm.save_mainfile()
    written, warning = run("bake", blend, "-o", tmp_path, "--as-saved").splitlines()
    assert written == str(tmp_path / "lake.exr")
    assert "(--dither) has no effect" in warning
    assert worst(scenes.load_float(tmp_path / "lake.exr")[0], 0.25) < 0.002
    assert "add --overwrite" in run("bake", blend, "-o", tmp_path, "--as-saved", status=1)
    assert "lake.hdr" in run("bake", blend, "-o", tmp_path, "--as-saved", "--format", "HDR")
    assert "level_px.png" in run("bake", blend, "-o", tmp_path, "--engine", "preview")


def test_an_output_that_looks_like_a_file_is_pointed_out(run, tmp_path):
    save_faces(tmp_path, direction_faces(4))
    assert "add --format dds" in run("convert", tmp_path, "-o", tmp_path / "sky.dds")


def test_preview(run, blend, tmp_path):
    run("preview", blend, "-o", tmp_path / "look.exr", "--size", 48, 32)
    picture = scenes.load_float(tmp_path / "look.exr")
    assert picture.shape == (32, 48, 3)
    assert worst(picture[[0, 16], 24], [(0.25,) * 3, (4, 0, 0)]) < 0.002
    run("preview", blend, "-o", tmp_path / "look.png", "--size", 8, 8)
    assert worst(load_8bit(tmp_path / "look.png")[0], 137) == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("convert {0}/none.png -o {0}/out", "No such file: {0}/none.png"),
        ("convert {0}/level.blend -o {0}/out", "A .blend file, and no sky"),
        ("convert {0} -o {0}/level.blend/out", "Not a folder"),
        ("convert {0} -o {0}/out --size 0", "--size"),
        ("bake {0}/none.blend -o {0}/out", "No such file"),
        ("bake {0}/level.blend -o {0}/out --probe Nobody", "Nobody"),
        ("preview {0}/level.blend -o {0}/out/look.gif", "look.gif"),
    ],
)
def test_a_failure_is_one_line_and_writes_nothing(run, blend, tmp_path, arguments, cause):
    message = run(*arguments.format(tmp_path).split(), status=1)
    assert cause.format(tmp_path.as_posix()) in message.replace("\\", "/")
    assert not (tmp_path / "out").exists()


@pytest.fixture
def model(tmp_path):
    """A white ball far from the origin, without a camera."""
    scenes.add(
        "uv_sphere",
        scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0),
        location=(70, 0, 9),
        radius=20,
    )
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "ball.glb"))
    save_faces(tmp_path / "sky", np.full((6, 4, 4, 3), (0.0, 0.5, 0.0)))
    return tmp_path / "ball.glb"


def test_a_model_is_framed_and_lit_by_the_sky(run, model, tmp_path):
    options = ["-o", tmp_path / "look.exr", "--size", 48, 32, "--samples", 2, "--transparent"]
    run("preview", model, "--sky", tmp_path / "sky", *options)
    picture = scenes.load_float(tmp_path / "look.exr")
    assert worst(picture[16, 24], (0, 0.5, 0)) < 0.03
    is_ball = picture[..., 1] > 0.1
    assert 0.1 < is_ball.mean() == is_ball[1:-1, 1:-1].sum() / is_ball.size
    run("preview", model, "--sky", tmp_path / "sky", "--lighting", "solid", *options, "--overwrite")
    assert scenes.load_float(tmp_path / "look.exr")[16, 24, 0] > 0.1


@pytest.mark.parametrize("suffix", [".glb", ".vrm"])
def test_a_models_bake_has_the_sky(run, model, tmp_path, suffix):
    model = model.rename(model.with_suffix(suffix))
    options = ["--size", 64, "--samples", 1, "--format", "exr"]
    run("bake", model, "-o", tmp_path, "--sky", tmp_path / "sky", *options)
    assert worst(scenes.load_float(tmp_path / "ball_py.exr"), (0, 0.5, 0)) < 0.02


def test_a_camera_is_chosen_by_name(run, blend, tmp_path):
    scenes.camera((0, 0, 0), (0, -1, 0))
    bpy.ops.wm.save_mainfile()
    run("preview", blend, "-o", tmp_path / "look.exr", "--size", 8, 8, "--camera", "Camera")
    assert scenes.load_float(tmp_path / "look.exr").max() > 3
    assert "only Camera, Camera.001" in run(
        "preview", blend, "-o", "a.png", "--camera", "B", status=1
    )


def test_a_damaged_model_is_one_line(run, model, tmp_path):
    model.write_bytes(model.read_bytes()[:300])
    assert "cannot import this glTF file" in run(
        "preview", model, "-o", tmp_path / "a.png", status=1
    )


def test_several_skies_are_converted_past_a_bad_one(tmp_path, capfd):
    for name in ("dawn", "dusk"):
        save_faces(tmp_path / name, direction_faces(4))
    (tmp_path / "bad.png").write_text("no picture")
    inputs = [str(tmp_path / name) for name in ("dawn", "bad.png", "dusk")]
    assert main(["convert", *inputs, "-o", str(tmp_path / "out")]) == 1
    assert len([*(tmp_path / "out").rglob("*.png")]) == 12
    assert "2 of 3" in capfd.readouterr().out


def test_several_skies_never_replace_their_inputs(tmp_path, capfd):
    paths = save_faces(tmp_path, 2 * [np.full((8, 16, 3), 0.5)], ("dawn", "dusk"))
    flags = ["--size", "2", "--layout", "equirect", "--format", "png", "--overwrite"]
    assert main(["convert", *map(str, paths), "-o", str(tmp_path), *flags]) == 1
    assert "would replace an input" in capfd.readouterr().out
    assert load_8bit(paths[0]).shape == (8, 16, 3)


def test_what_was_assumed_or_left_out_is_said(run, blend, tmp_path):
    sky = save_faces(tmp_path / "sky", landscape(16))[0]
    run("convert", sky, "-o", tmp_path / "out", "--target", "bevy")
    assert "--from" in run("info", tmp_path / "out/cubemap.ktx2")
    assert "--from" not in run("info", tmp_path / "out/cubemap.ktx2", "--from", "bevy")
    assert "ground" in run("convert", sky, "-o", tmp_path / "dome", "--layout", "fisheye")
    flags = "--size", 8, "--engine", "workbench", "--sky", sky
    assert "Workbench shows neither" in run("bake", blend, "-o", tmp_path / "flat", *flags)
