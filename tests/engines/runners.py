"""Each engine draws six views of each case. These return them, by the cases' names."""

import base64
import io
import json
import shutil
import subprocess
from pathlib import Path

from engines.browser import answer_of
from support import CHECKOUT, load_8bit

HERE = Path(__file__).parent
# The import dock's "Slices > Arrangement".
GODOT_ARRANGEMENTS = {"vstrip": 0, "2x3": 1, "3x2": 2, "hstrip": 3}


def in_chromium(folder, node_modules, target, cases):
    (folder / "cases.json").write_text(json.dumps(cases))
    if not (folder / "modules").exists():
        (folder / "modules").symlink_to(node_modules)
    for name in ("harness.js", f"{target}.html"):
        shutil.copy(HERE / name, folder)
    answer = answer_of(folder, f"{target}.html")
    assert not {name: error for name, error in answer.items() if isinstance(error, str)}
    assert len(answer) == len(cases)
    return {
        name: [load_8bit(io.BytesIO(base64.b64decode(view.split(",")[1]))) for view in views]
        for name, views in answer.items()
    }


def in_godot(folder, project, cases):
    for path in [*folder.glob("godot-*"), folder / "scene.glb", HERE / "godot.gd"]:
        shutil.copy(path, project)
    (project / "cases.json").write_text(json.dumps(cases))
    (project / "project.godot").write_text("config_version=5\n")
    (project / "seen").mkdir()
    for case in (case for case in cases if case["kind"] in GODOT_ARRANGEMENTS):
        (project / "{name}.{way}.import".format(**case)).write_text(
            '[remap]\nimporter="cubemap_texture"\n[params]\ncompress/mode=0\n'
            f"slices/arrangement={GODOT_ARRANGEMENTS[case['kind']]}\n"
        )
    godot = ["env", "PROGRAM=godot", CHECKOUT / "tools/debian-blender", "sid", "--path", project]
    subprocess.run([*godot, "--headless", "--import"], check=True, timeout=900)
    # The Compatibility renderer takes float skies for sRGB, and shows them too dark.
    drawing = "--rendering-driver vulkan --audio-driver Dummy -s godot.gd"
    subprocess.run(["xvfb-run", "-a", *godot, *drawing.split()], check=True, timeout=300)
    return views_in(project / "seen", cases)


def views_in(folder, cases):
    names = [case["name"] for case in cases]
    return {name: [load_8bit(folder / f"{name}-{view}.png") for view in range(6)] for name in names}
