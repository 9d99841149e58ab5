import gzip
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio.cli import main
from cubemap_studio.files.codecs.pictures import read_picture, write_picture
from support import landscape, load_8bit, worst

WORKER = Path(__file__).with_name("farm_worker.py")
MEDDLING = """
scene.camera = [each for each in bpy.data.objects if each.type == "CAMERA"][-1]
scene.render.engine, scene.cycles.samples, scene.render.use_motion_blur = "CYCLES", 1, True
"""


@pytest.fixture
def panel(scene, settings, tmp_path):
    panel = settings.bake
    panel.folder, panel.format, panel.name = str(tmp_path), "EXR", "remote"
    panel.engine, panel.size, panel.samples = "CYCLES", 16, 1024
    scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
    scenes.direction_world()
    return panel


def render(blend, *flags, submitter=""):
    command = [sys.executable, "-I", WORKER, "-b", blend, *flags]
    subprocess.run(command, check=True, timeout=300, env=os.environ | {"SUBMITTER": submitter})


def assemble(folder, **options):
    bpy.ops.cubemap_studio.assemble(filepath=str(folder / "remote.farm.json"), **options)


def assert_farm_gives_the_local_bake(panel, folder, count=6):
    panel.name = "local"
    bpy.ops.cubemap_studio.bake()
    panel.name, before = "remote", set(bpy.data.user_map())
    bpy.ops.cubemap_studio.prepare_for_farm()
    assert set(bpy.data.user_map()) == before
    assert [path.name for path in folder.glob("*.farm.blend")] == ["remote.farm.blend"]
    (farm := folder / "elsewhere").mkdir()
    for path in [folder / "remote.farm.blend", *folder.glob("blendcache_remote*")]:
        shutil.move(path, farm)
    render(farm / "remote.farm.blend", submitter=MEDDLING)
    assemble(folder, frames=str(farm / "remote_frames"))
    local = sorted(folder.glob("local_*.exr"))
    assert len(local) == count
    for path in local:
        remote = path.with_name(path.name.replace("local", "remote"))
        error = abs(scenes.load_float(remote) - scenes.load_float(path))
        # Of a local bake's six views, Cycles gives only the first the scene's own seed.
        is_seeded_alike = path.stem.endswith("px") and not panel.bloom
        assert error.max() < (1e-4 if is_seeded_alike else 0.04), path.name
        assert error.mean() < 1e-3, path.name


@pytest.mark.slow
def test_one_job_has_all_probes_and_frames_whatever_the_submitter_sets(panel, scene, tmp_path):
    cube = scenes.add("cube", scenes.glowing((2, 0, 0)), location=(3, 0, 0))
    for frame, y in ((10, -2), (12, 2)):
        cube.location.y = y
        cube.keyframe_insert("location", frame=frame)
    scenes.camera((0, 0, 9))
    scene.background_set = bpy.data.scenes.new("A set that sorts first")
    for size in (11, 16):
        bpy.ops.cubemap_studio.add_probe()
        bpy.context.object.cubemap_studio.bake_size = size
        bpy.context.object.location.z = size / 10
    scene.frame_start, scene.frame_end, panel.animation, panel.origin = 11, 12, True, "PROBES"
    panel.bloom = 0.1
    assert_farm_gives_the_local_bake(panel, tmp_path, count=24)


@pytest.mark.parametrize("on_disk", [False, True])
@pytest.mark.slow
def test_cloth_image_sequences_and_the_viewports_look_arrive(
    panel, scene, settings, tmp_path, on_disk
):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"))
    cloth = scenes.add("plane", scenes.glowing((0, 2, 0)), location=(2, 0, 1))
    cache = cloth.modifiers.new("Cloth", "CLOTH").point_cache
    cache.frame_end, cache.use_disk_cache = 20, on_disk
    bpy.ops.ptcache.bake_all()
    for frame in range(1, 21):
        write_picture(tmp_path / f"film{frame:02d}.png", np.full((2, 2, 3), frame / 20), "png")
    film, screen = bpy.data.images.load(str(tmp_path / "film01.png")), scenes.glowing((0, 0, 0))
    film.source, film.filepath = "SEQUENCE", "//film01.png"
    scenes.plug(screen, "Emission Color", film).image_user.frame_duration = 20
    scenes.pane(screen, (0, 2, 0))
    scenes.add(
        "uv_sphere", scenes.material(), location=(-3, 0, 0)
    ).active_material.cubemap_studio.surface = "REFLECT"
    scenes.sky(tmp_path, landscape(8))
    settings.enabled = panel.as_shown = True
    scene.frame_set(17)
    assert_farm_gives_the_local_bake(panel, tmp_path)
    assert (film.filepath, bpy.context.scene) == ("//film01.png", scene)


def test_a_farm_gets_what_the_render_needs_and_no_more(panel, scene, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(home := tmp_path / "secret_home"))
    monkeypatch.setenv("USERPROFILE", str(home))
    home.mkdir()
    write_picture(home / "paint.png", np.full((2, 2, 3), 0.5), "png")
    paint = scenes.glowing((0, 0, 0))
    scenes.plug(paint, "Emission Color", bpy.data.images.load(str(home / "paint.png")))
    cube, cutter = (scenes.add("cube", paint, location=(3, y, 0)) for y in (0, 1.2))
    cube.modifiers.new("Cut", "BOOLEAN").object, cutter.hide_render = cutter, True
    cube["height"], cube["secret_price"], scene["secret_key"] = 0.7, 100, "secret_value"
    cube.id_properties_ui("secret_price").update(max=500)
    driver = cube.driver_add("location", 2).driver
    driver.type, target = "SUM", driver.variables.new().targets[0]
    target.id, target.data_path = cube, '["height"]'
    bpy.data.texts.new("Notes").write("secret_notes")
    scenes.add("monkey").name = "secret_monkey"
    bpy.context.object.hide_render = True
    scene.collection.children.link(old := bpy.data.collections.new("secret_plans"))
    old.objects.link(bpy.data.objects.new("secret_level", bpy.data.meshes.new("secret_mesh")))
    bpy.context.view_layer.layer_collection.children[0].exclude = True
    scene.render.filepath = str(home / "a" / "long" / "way" / "down")
    assert_farm_gives_the_local_bake(panel, tmp_path)
    sent = gzip.decompress((tmp_path / "elsewhere/remote.farm.blend").read_bytes())
    assert not re.findall(rb"secret_\w+", sent)
    assert (cube["secret_price"], scene["secret_key"]) == (100, "secret_value")
    assert cube.id_properties_ui("secret_price").as_dict()["max"] == 500
    assert not any(block.is_runtime_data for block in bpy.data.user_map())


@pytest.mark.slow
def test_a_transparent_layer_comes_back_from_a_farm(panel, tmp_path):
    scenes.add("cube", scenes.glowing((0, 2, 0)), location=(3, 0, 0))
    panel.transparent = True
    assert_farm_gives_the_local_bake(panel, tmp_path)
    face = read_picture(tmp_path / "remote_nx.exr", with_alpha=True)
    assert worst(face[[0, 8], 8, 3], (0, 1)) < 1e-3


def test_frames_that_are_not_the_jobs_are_refused(panel, tmp_path):
    def refused(cause):
        with pytest.raises(RuntimeError, match=cause):
            assemble(tmp_path)
        assert not [*tmp_path.glob("*.exr")]

    blend, frames, panel.overwrite = (
        tmp_path / "remote.farm.blend",
        tmp_path / "remote_frames",
        True,
    )
    bpy.ops.cubemap_studio.prepare_for_farm()
    render(blend, "-f", "1..4")
    refused("Frames 5, 6 are missing")
    render(blend, "-f", "5..6", submitter="scene.render.resolution_percentage = 50")
    refused("should be 18 x 18")
    render(blend, "-f", "5..6", submitter="scene.render.use_sequencer = False")
    refused("switched the Sequencer off")
    shutil.copy(frames / "face_0001.exr", frames / "face_0005.exr")
    refused("holds the frame 1")
    bpy.ops.cubemap_studio.prepare_for_farm()
    refused("of another job or an earlier Prepare")


def test_a_job_of_format_1_assembles_unless_its_faces_are_all_one(panel, tmp_path):
    ticket = {
        "format": 1,
        "frames": [*range(900, 906)],
        "size": 32,
        "margin": 0,
        "may_have_seams": False,
    }
    (tmp_path / "remote.farm.json").write_text(json.dumps(ticket))
    (tmp_path / "remote_frames").mkdir()

    def assemble_faces(faces):
        for frame, face in zip(ticket["frames"], faces, strict=True):
            write_picture(tmp_path / f"remote_frames/face_{frame:04d}.exr", face, "exr")
        assemble(tmp_path)

    with pytest.raises(RuntimeError, match="All six frames show one view"):
        assemble_faces(6 * [landscape(32)[0]])
    assemble_faces(landscape(32))
    assert worst(scenes.load_float_faces(tmp_path, "remote_{}.exr"), landscape(32)) < 1e-5


def test_deadline_cloud_finds_the_newest_template_and_a_users_own_is_kept(panel, tmp_path):
    bundle = tmp_path / "template.json"
    for panel.name in ("first", "second"):
        bpy.ops.cubemap_studio.prepare_for_farm()
        assert bundle.read_text() == (tmp_path / f"{panel.name}.openjd.json").read_text()
    bundle.write_text("mine")
    panel.overwrite = True
    bpy.ops.cubemap_studio.prepare_for_farm()
    assert bundle.read_text() == "mine"


def test_a_driver_on_the_scenes_frame_is_pointed_out(panel, scene, tmp_path, capfd):
    driver = scenes.add("cube", location=(4, 0, 0)).driver_add("location", 2).driver
    target = driver.variables.new().targets[0]
    target.id_type, target.id, target.data_path = "SCENE", scene, "frame_current"
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"))
    assert (
        main(["farm", str(tmp_path / "level.blend"), "-o", str(tmp_path), "--frames", "1-2"]) == 0
    )
    printed = capfd.readouterr()
    assert printed.out.endswith("level.farm.blend -f 1..12\n")
    assert 'a driver of "Cube"' in printed.err


@pytest.mark.skipif(
    os.name == "nt" or not os.environ.get("CUBEMAP_OPENJD"),
    reason="it needs openjd-cli: use tools/run farm",
)
def test_openjd_runs_the_template_and_a_killed_task_again(panel, tmp_path):
    panel.name, panel.format, panel.target = "a {{b}} é", "PNG", "GODOT"
    bpy.ops.cubemap_studio.prepare_for_farm()
    # The first time, the third task dies and leaves half a file.
    leaves_half = f'mkdir {tmp_path}/died 2>/dev/null && echo v/1 >"$4"0003.exr'
    dying = f'case "$*" in *"-f 3") {leaves_half} && kill -9 $$;; esac\n'
    programs = {
        "Blender": f'{dying}exec {sys.executable} -I {WORKER} "$@"',
        "Assembler": f'exec {sys.executable} -m cubemap_studio.cli "$@"',
    }
    command = [os.environ["CUBEMAP_OPENJD"], "run", tmp_path / f"{panel.name}.openjd.json"]
    for name, script in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
        command += ["-p", f"{name}={tmp_path / name}"]
    assert subprocess.run([*command, "--step", "Assemble", "--run-dependencies"]).returncode
    assert (tmp_path / "died").exists()
    assert not [*tmp_path.glob("*.png")]
    rest = json.dumps([{"Face": face} for face in range(3, 7)])
    subprocess.run([*command, "--step", "Render", "--tasks", rest], check=True)
    subprocess.run([*command, "--step", "Assemble"], check=True)
    name, panel.name = panel.name, "local"
    bpy.ops.cubemap_studio.bake()
    assert worst(load_8bit(tmp_path / f"{name}.png"), load_8bit(tmp_path / "local.png")) <= 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"format": 1,\n}', "damaged in line"),
        ('{"format": 3}', "cannot read the format 3"),
        ('{"format": 2, "job": "a", "maps": []}', "from 1 to 2000 maps"),
        pytest.param("[" * 100_000, "Not a farm ticket", id="nested"),
        ('{"format": 1, "frames": [1, 2, 3, 4, 5, 6], "size": "8", "margin": 0}', "whole numbers"),
        ("[]", "Not a farm ticket"),
    ],
)
def test_a_bad_ticket_names_its_fault(settings, tmp_path, text, cause):
    settings.bake.folder = str(tmp_path)
    (ticket := tmp_path / "hall.farm.json").write_text(text)
    with pytest.raises(RuntimeError, match=rf"{cause}.*hall\.farm\.json"):
        bpy.ops.cubemap_studio.assemble(filepath=str(ticket))
