"""Each engine draws six views of each case. These return them, by the cases' names."""

import base64
import io
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from engines.browser import answer_of
from support import CHECKOUT, load_8bit

SMALL_SCREEN = ["xvfb-run", "-a", "-s", "-screen 0 128x128x24"]
# Its field of view is that of a 4:3 screen.
DARKPLACES_SETTINGS = (
    "fov 106.26; viewsize 120; con_notify 0; scr_conspeed 1e6; v_centerspeed 0; v_idlescale 0"
)
LIBRARY = "https://cdn.jsdelivr.net/npm/"
# The page takes its status line away once it has loaded, and shows any failure there.
WATCHER = """<script>
  const post = (answer) => fetch("/", { method: "POST", body: JSON.stringify(answer) });
  addEventListener("error", (event) => post({ error: event.error?.stack ?? event.message }));
  const errors = [];
  console.error = (...parts) => errors.push(parts.join(" ").slice(0, 200)) == 1 &&
    setTimeout(() => post({ error: errors.join(" ") }), 100);
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, options) {
    return getContext.call(this, kind, { ...options, preserveDrawingBuffer: true });
  };
  let frames = 0;
  requestAnimationFrame(function watch() {
    const status = document.querySelector("#status")?.textContent;
    if (status?.includes("did not load")) post({ error: status });
    else if (status || !document.body || ++frames < 4) requestAnimationFrame(watch);
    else post({ png: document.querySelector("canvas").toDataURL() });
  });
</script>"""
HERE = Path(__file__).parent
GODOT = "env", "PROGRAM=godot", CHECKOUT / "tools/debian-blender", "sid", "--path"
# The import dock's "Slices > Arrangement".
GODOT_ARRANGEMENTS = {"vstrip": 0, "2x3": 1, "3x2": 2, "hstrip": 3}


def in_chromium(folder, node_modules, target, cases):
    (folder / "cases.json").write_text(json.dumps(cases))
    if not (folder / "modules").exists():
        (folder / "modules").symlink_to(node_modules)
    for name in ("harness.js", f"{target}.html"):
        shutil.copy(HERE / name, folder)
    answer = answer_of(folder, f"{target}.html")
    errors = {name: error for name, error in answer.items() if isinstance(error, str)}
    assert not errors, errors
    assert len(answer) == len(cases)
    return {
        name: [load_8bit(io.BytesIO(base64.b64decode(view.split(",")[1]))) for view in views]
        for name, views in answer.items()
    }


def in_godot(folder, project, cases, driver="vulkan"):
    for path in [*folder.glob("godot-*"), folder / "scene.glb"]:
        shutil.copy(path, project)
    (project / "cases.json").write_text(json.dumps(cases))
    (project / "seen").mkdir()
    for case in (case for case in cases if case["kind"] in GODOT_ARRANGEMENTS):
        (project / "{name}.{way}.import".format(**case)).write_text(
            '[remap]\nimporter="cubemap_texture"\n[params]\ncompress/mode=0\n'
            f"slices/arrangement={GODOT_ARRANGEMENTS[case['kind']]}\n"
        )
    run_godot(project, "godot.gd", driver)
    return views_in(project / "seen", cases)


def run_godot(project, script, driver="vulkan"):
    """Imports a folder and runs one of our scripts in it. Godot goes on past faulty code."""
    shutil.copy(HERE / script, project)
    (project / "project.godot").write_text("config_version=5\n")
    subprocess.run([*GODOT, project, "--headless", "--import"], check=True, timeout=900)
    _godot_in_a_window(project, "--rendering-driver", driver, "-s", script)


def resave_in_godots_editor(project):
    # Left to itself, the editor also compresses any model's textures when it first draws them.
    for path in project.glob("*.import"):
        path.write_text(path.read_text().replace("compress_to=1", "compress_to=0"))
    (plugin := project / "addons/resave").mkdir(parents=True)
    shutil.copy(HERE / "godot_resave.gd", plugin)
    fields = "".join(f'{key}=""\n' for key in ("name", "description", "author", "version"))
    (plugin / "plugin.cfg").write_text(f'[plugin]\n{fields}script="godot_resave.gd"\n')
    enabled = 'enabled=PackedStringArray("res://addons/resave/plugin.cfg")'
    (project / "project.godot").write_text(f"config_version=5\n[editor_plugins]\n{enabled}\n")
    _godot_in_a_window(project, "--editor")


def _godot_in_a_window(project, *arguments):
    command = ["xvfb-run", "-a", *GODOT, project, "--audio-driver", "Dummy", *arguments]
    said = subprocess.run(command, check=True, timeout=300, capture_output=True, text=True)
    assert not re.search("(SHADER|SCRIPT) ERROR", said.stdout + said.stderr), said.stderr


def in_bevy(folder, project, cases):
    shutil.copytree(folder, project / "assets", ignore=shutil.ignore_patterns("modules"))
    (project / "cases.json").write_text(json.dumps(cases))
    (project / "seen").mkdir()
    command = [*SMALL_SCREEN, os.environ["CUBEMAP_BEVY_PYTHON"], HERE / "bevy_views.py"]
    environment = os.environ | {"BEVY_ASSET_ROOT": str(project)}
    subprocess.run(command, cwd=project, env=environment, check=True, timeout=600)
    return views_in(project / "seen", cases)


def in_darkplaces(folder, project, name, angles):
    """In a room whose walls are sky. `angles` are a pitch and a yaw for each view."""
    game = project / "id1"
    corners = "".join(f"v {x} {y} {z}\n" for x in (-99, 99) for y in (-99, 99) for z in (-99, 99))
    walls = ("1 2 4 3", "5 7 8 6", "1 5 6 2", "3 4 8 7", "1 3 7 5", "2 6 8 4")
    both_sides = "".join(f"f {wall}\nf {wall[::-1]}\n" for wall in walls)
    steps = [
        f'defer {3 + 2 * view} "scratch1 {pitch}; scratch2 {yaw}"\n'
        f'defer {4 + 2 * view} "screenshot {name}-{view}.png"\n'
        for view, (pitch, yaw) in enumerate(angles)
    ]
    texts = {
        "maps/room.obj": f"{corners}usemtl sky\n{both_sides}",
        "maps/room.ent": f'{{\n"classname" "worldspawn"\n"sky" "{name}"\n}}\n',
        "scripts/sky.shader": "sky\n{\nsurfaceparm sky\n}\n",
        "progs.src": f"progs.dat\n{HERE / 'darkplaces.qc'}\n",
        "quake.rc": f"{DARKPLACES_SETTINGS}\nmap room.obj\n{''.join(steps)}defer 16 quit\n",
    }
    for path, text in texts.items():
        (game / path).parent.mkdir(parents=True, exist_ok=True)
        (game / path).write_text(text)
    (game / "gfx/env").mkdir(parents=True)
    for face in folder.glob(f"{name}*.tga"):
        shutil.copy(face, game / "gfx/env")
    subprocess.run(["fteqcc"], cwd=game, check=True)
    options = "-nohome -nosound -window -width 512 -height 512 -basedir ."
    # Without a network of its own it would call its master servers.
    command = ["unshare", "-n", "xvfb-run", "-a", "/usr/games/darkplaces", *options.split()]
    subprocess.run(command, cwd=project, check=True, timeout=60)
    views = views_in(game, [{"name": name}])[name]
    return {name: [view.reshape(128, 4, 128, 4, 3).mean(axis=(1, 3)) for view in views]}


def views_in(folder, cases):
    names = [case["name"] for case in cases]
    return {name: [load_8bit(folder / f"{name}-{view}.png") for view in range(6)] for name in names}


def level_in_chromium(folder, node_modules, size):
    """Returns what a level's own page draws, with local copies of the engine."""
    (folder / "modules").symlink_to(node_modules)
    page = (folder / "index.html").read_text()
    page = re.sub(re.escape(LIBRARY) + r"([\w-]+)@[\d.]+", r"./modules/\1", page)
    style = "<style>canvas {{ width: {}px !important; height: {}px !important }}</style>"
    watched = page.replace("<canvas>", style.format(*size) + WATCHER + "<canvas>")
    (folder / "watched.html").write_text(watched)
    answer = answer_of(folder, "watched.html")
    assert "error" not in answer, answer
    return load_8bit(io.BytesIO(base64.b64decode(answer["png"].split(",")[1])))
