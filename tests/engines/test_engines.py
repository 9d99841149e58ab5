import json
import subprocess

import numpy as np
import pytest

from cubemap_studio.cubemap import Cubemap
from cubemap_studio.cubemap.containers.packing import PACKINGS, PackingOptions
from engines import runners
from support import direction_faces, export, output_of


@pytest.mark.parametrize("target", ["threejs", "babylon", "playcanvas", "filament"])
def test_in_chromium(proof, node_modules, target):
    cases = proof.cases(target)
    assert not proof.misplaced(runners.in_chromium(proof.folder, node_modules, target, cases))


def test_in_godot(proof, tmp_path):
    assert not proof.misplaced(runners.in_godot(proof.folder, tmp_path, proof.cases("godot")))


def test_in_bevy(proof, tmp_path):
    assert not proof.misplaced(runners.in_bevy(proof.folder, tmp_path, proof.cases("bevy")))


def test_in_darkplaces(proof, tmp_path):
    """It loads no glTF, so the markers are baked in. Quake's axes are Blender's."""
    (case,) = proof.cases("quake", clip_start=0.1)
    angles = [(0, 0), (0, 180), (0, 90), (0, 270), (-90, 270), (90, 90)]
    assert not proof.misplaced(runners.in_darkplaces(proof.folder, tmp_path, case["name"], angles))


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
    expected = PACKINGS[encoding].packed(direction_faces(12), PackingOptions())
    assert np.array_equal(
        np.frombuffer(bytes.fromhex(file["data"][0]), expected.dtype), expected.ravel()
    )
    (descriptor,) = file["dataFormatDescriptor"]
    assert descriptor["transferFunction"] == (2 if encoding == "srgb8" else 1)
    assert descriptor["bytesPlane"][0] == texel
    assert max(s["bitOffset"] + s["bitLength"] + 1 for s in descriptor["samples"]) == 8 * texel
