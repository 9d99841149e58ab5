"""Real disks that refuse, and a real kill."""

import json
import os
import subprocess
import sys
import time

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio.cubemap import Cubemap
from cubemap_studio.files.formats import FORMATS
from support import CHECKOUT, export, load_8bit, output_of

COMMAND = [sys.executable, "-m", "cubemap_studio.cli"]
# Converts to each format, in a mount namespace of its own, and reports what became of the folder.
ON_A_SMALL_DISK = """
import contextlib, io, json, os, pathlib, subprocess, sys
from cubemap_studio.cli import main
source, disk, options, *formats = sys.argv[1:]
subprocess.run(["mount", "-t", "tmpfs", "-o", "size=32k", "none", disk], check=True)
outcomes = {}
for kind in formats:
    pathlib.Path(disk, f"cubemap.{kind}").write_text("mine")
    subprocess.run(["mount", "-o", f"remount,{options}", disk], check=True)
    with contextlib.redirect_stderr(io.StringIO()) as said:
        layout = [] if kind in ("dds", "ktx2", "ktx", "env", "vtf") else ["--layout", "hcross"]
        status = main(["convert", source, "-o", disk, "--format", kind, "--overwrite", *layout])
    left = [path.stat().st_size for path in pathlib.Path(disk).iterdir()]
    outcomes[kind] = status, said.getvalue(), left
    subprocess.run(["mount", "-o", "remount,rw", disk], check=True)
    pathlib.Path(disk, f"cubemap.{kind}").unlink()
print(json.dumps(outcomes), flush=True)
os._exit(0)
"""


@pytest.fixture
def environment(tmp_path):
    (tmp_path / "cubemap_studio").symlink_to(CHECKOUT)
    return os.environ | {"PYTHONPATH": str(tmp_path), "TMPDIR": str(tmp_path)}


@pytest.mark.parametrize(("options", "cause"), [("ro", "Not allowed"), ("rw", "Cannot write")])
def test_a_read_only_or_full_disk_keeps_its_files(scene, environment, tmp_path, options, cause):
    if sys.platform != "linux" or subprocess.run(["unshare", "--mount", "true"]).returncode:
        pytest.skip("mounting a disk takes root on Linux")
    noise, disk = output_of(tmp_path / "in", format="exr"), tmp_path / "disk"
    export(Cubemap(np.random.default_rng(0).random((6, 128, 128, 3), np.float32)), noise)
    disk.mkdir()
    script = [sys.executable, "-c", ON_A_SMALL_DISK, noise.paths[0], disk, options, *FORMATS]
    printed = subprocess.check_output(["unshare", "--mount", *script], env=environment, timeout=120)
    outcomes = json.loads(printed.splitlines()[-1])
    for kind in FORMATS:
        status, said, left = outcomes[kind]
        assert (kind, status, left, said.count("\n")) == (kind, 1, [len("mine")], 1)
        assert cause in said
        assert str(disk) in said


def test_a_killed_bake_leaves_whole_maps_and_goes_on_from_there(scene, environment, tmp_path):
    scenes.flat_world(1)
    scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
    blend, out = tmp_path / "level.blend", tmp_path / "out"
    bpy.ops.wm.save_as_mainfile(filepath=str(blend), copy=True)
    options = ["--engine", "cycles", "--size", "64", "--frames", "1-4", "--color", "srgb"]
    command = [*COMMAND, "bake", blend, "-o", out, "--samples", "64", *options]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as baking:
        assert any("map 3 of 4" in line for line in baking.stdout)
        time.sleep(0.05)
        baking.kill()
    finished = {path: path.stat().st_mtime_ns for path in out.glob("*.png")}
    assert len(finished) == 12

    printed = subprocess.check_output(command, env=environment, text=True, timeout=120)
    assert "Resumed: 2 of 4" in printed
    assert all(path.stat().st_mtime_ns == then for path, then in finished.items())
    assert [load_8bit(path).min() for path in out.iterdir()] == 24 * [255]
