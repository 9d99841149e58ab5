import base64
import io
import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from cubemap_studio.cubemap import Cubemap
from cubemap_studio.cubemap.containers.packing import PACKINGS
from cubemap_studio.files.exporting.writer import export
from engines.browser import answer_of
from support import CHECKOUT, direction_faces, load_8bit, output_of

HERE = Path(__file__).parent
# The import dock's "Slices > Arrangement".
GODOT_ARRANGEMENTS = {"vstrip": 0, "2x3": 1, "3x2": 2, "hstrip": 3}


@pytest.mark.parametrize("target", ["threejs", "babylon"])
def test_in_chromium(proof, node_modules, target):
    cases = proof.cases(target)
    (proof.folder / "cases.json").write_text(json.dumps(cases))
    if not (proof.folder / "modules").exists():
        (proof.folder / "modules").symlink_to(node_modules)
    for name in ("harness.js", f"{target}.html"):
        shutil.copy(HERE / name, proof.folder)
    answer = answer_of(proof.folder, f"{target}.html")
    assert not {name: error for name, error in answer.items() if isinstance(error, str)}
    assert len(answer) == len(cases)
    pictures = {
        name: [load_8bit(io.BytesIO(base64.b64decode(view.split(",")[1]))) for view in views]
        for name, views in answer.items()
    }
    assert not proof.misplaced(pictures)


def test_in_godot(proof, tmp_path):
    cases = proof.cases("godot")
    for path in [*proof.folder.glob("godot-*"), proof.folder / "scene.glb", HERE / "godot.gd"]:
        shutil.copy(path, tmp_path)
    (tmp_path / "cases.json").write_text(json.dumps(cases))
    (tmp_path / "project.godot").write_text("config_version=5\n")
    (tmp_path / "seen").mkdir()
    for case in (case for case in cases if case["kind"] in GODOT_ARRANGEMENTS):
        (tmp_path / "{name}.{way}.import".format(**case)).write_text(
            '[remap]\nimporter="cubemap_texture"\n[params]\ncompress/mode=0\n'
            f"slices/arrangement={GODOT_ARRANGEMENTS[case['kind']]}\n"
        )
    godot = ["env", "PROGRAM=godot", CHECKOUT / "tools/debian-blender", "sid", "--path", tmp_path]
    subprocess.run([*godot, "--headless", "--import"], check=True, timeout=900)
    # The Compatibility renderer takes float skies for sRGB, and shows them too dark.
    drawing = "--rendering-driver vulkan --audio-driver Dummy -s godot.gd"
    subprocess.run(["xvfb-run", "-a", *godot, *drawing.split()], check=True, timeout=180)
    names = [case["name"] for case in cases]
    assert not proof.misplaced(
        {n: [load_8bit(tmp_path / f"seen/{n}-{view}.png") for view in range(6)] for n in names},
    )


READ_KTX2 = """
import { readFileSync } from "node:fs";
import { read } from "ktx-parse";
const { levels, ...file } = read(readFileSync(process.argv[1]));
const data = levels.map((level) => Buffer.from(level.levelData).toString("hex"));
console.log(JSON.stringify({ ...file, data }));
"""


@pytest.mark.parametrize(
    ("encoding", "vulkan", "texel"),
    [("srgb8", 43, 4), ("rgba16f", 97, 8), ("rgba32f", 109, 16), ("rgb9e5", 123, 4)],
)
def test_ktx_parse_reads_every_level(node_modules, tmp_path, encoding, vulkan, texel):
    export(Cubemap(direction_faces(12)), output_of(tmp_path, format="ktx2", encoding=encoding))
    command = ["node", "--input-type=module", "-e", READ_KTX2, tmp_path / "cubemap.ktx2"]
    file = json.loads(subprocess.check_output(command, cwd=node_modules.parent))
    assert (file["vkFormat"], file["faceCount"], file["pixelWidth"]) == (vulkan, 6, 12)
    assert [len(level) // 2 for level in file["data"]] == [6 * n * n * texel for n in (12, 6, 3, 1)]
    expected = PACKINGS[encoding].packed(direction_faces(12), dither=False)
    assert np.array_equal(
        np.frombuffer(bytes.fromhex(file["data"][0]), expected.dtype), expected.ravel()
    )
    (descriptor,) = file["dataFormatDescriptor"]
    assert descriptor["transferFunction"] == (2 if encoding == "srgb8" else 1)
    assert descriptor["bytesPlane"][0] == texel
    assert max(s["bitOffset"] + s["bitLength"] + 1 for s in descriptor["samples"]) == 8 * texel
