import shutil
import subprocess
import sys

import bpy
import pytest

import scenes
from support import worst

# What `blender -b FILE -f N` does, in a Python that has never heard of the add-on.
WORKER = """
import sys, bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1], use_scripts=False)
scene = bpy.context.scene
scene.frame_start, scene.frame_step = scene.frame_start + int(sys.argv[2]), 2
bpy.ops.render.render(animation=True)
"""


def test_two_workers_without_the_add_on_give_the_local_bake(scene, settings, tmp_path):
    panel = settings.bake
    scenes.direction_world()
    cube = scenes.add("cube", scenes.glowing((1, 0, 0)), location=(3, 0, 0))
    for frame, y in ((1, -8), (21, 8)):
        cube.location.y = y
        cube.keyframe_insert("location", frame=frame)
    scene.frame_current, scene.cycles.use_denoising = 13, False
    panel.folder, panel.format, panel.name = str(tmp_path), "EXR", "local"
    panel.engine, panel.size, panel.samples = "CYCLES", 16, 256
    bpy.ops.cubemap_studio.bake()
    panel.name = "remote"
    bpy.ops.cubemap_studio.prepare_for_farm()
    assert (bpy.data.scenes.keys(), bpy.data.filepath) == (["Scene"], "")

    farm = tmp_path / "farm"
    farm.mkdir()
    blend = shutil.copy(tmp_path / "remote.farm.blend", farm)
    options = {
        "filepath": str(tmp_path / "remote.farm.json"),
        "frames": str(farm / "remote_frames"),
    }
    subprocess.run([sys.executable, "-I", "-c", WORKER, blend, "0"], check=True, timeout=120)
    with pytest.raises(RuntimeError, match="Frames 11701, 11703, 11705 are missing"):
        bpy.ops.cubemap_studio.assemble(**options)
    subprocess.run([sys.executable, "-I", "-c", WORKER, blend, "1"], check=True, timeout=120)
    bpy.ops.cubemap_studio.assemble(**options)
    local, remote = (
        scenes.load_float_faces(tmp_path, f"{n}_{{}}.exr") for n in ("local", "remote")
    )
    assert worst(remote, local) < 0.04  # On the cube's edge, the samples differ.
    assert abs(remote - local).mean() < 5e-4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"format": 1,\n}', "damaged in line"),
        ('{"format": 2}', "cannot read the format 2"),
        ('{"format": 1, "frames": [1, 2, 3, 4, 5, 6], "size": "8", "margin": 0}', "whole numbers"),
        ("[]", "Not a farm ticket"),
    ],
)
def test_a_bad_ticket_names_its_fault(settings, tmp_path, text, cause):
    settings.bake.folder = str(tmp_path)
    (ticket := tmp_path / "hall.farm.json").write_text(text)
    with pytest.raises(RuntimeError, match=rf"{cause}.*hall\.farm\.json"):
        bpy.ops.cubemap_studio.assemble(filepath=str(ticket))
