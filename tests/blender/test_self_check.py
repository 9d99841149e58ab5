import json
import shutil

import bpy
import pytest

from cubemap_studio import cli, shaders
from cubemap_studio.drawing import programs
from support import CHECKOUT


def checked(capfd):
    status = cli.main(["check", "--json"])
    printed = capfd.readouterr().out
    return status, json.loads(printed[printed.index("{") :]), printed


def test_every_check_passes_and_leaves_nothing_behind(scene, capfd):
    before = set(bpy.data.user_map())
    status, report, printed = checked(capfd)
    assert [each for each in report["checks"] if not each["passed"]] == []
    assert (status, report["computer"]["blender"]) == (0, bpy.app.version_string)
    assert str(CHECKOUT) not in printed
    assert set(bpy.data.user_map()) == before


@pytest.mark.parametrize(
    ("good", "bad"),
    [("void main", "nonsense main"), ("passing.rgb", "0.5")],
    ids=["refused", "wrong"],
)
@pytest.mark.slow
def test_a_broken_shader_fails_its_own_check(scene, capfd, tmp_path, monkeypatch, good, bad):
    folder = shutil.copytree(shaders.source.FOLDER, tmp_path / "shaders")
    path = folder / "passes/glass/trace.frag.glsl"
    path.write_text(path.read_text().replace(good, bad))
    monkeypatch.setattr(shaders.source, "FOLDER", folder)
    programs.release_programs()
    try:
        status, report, printed = checked(capfd)
    finally:
        programs.release_programs()
    assert (status, [each["name"] for each in report["checks"] if not each["passed"]]) == (
        1,
        ["Glass"],
    )
    assert str(tmp_path) not in printed
