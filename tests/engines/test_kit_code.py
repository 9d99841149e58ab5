"""The kits' files, judged by other people's tools: Khronos' validator, ESLint and Vite."""

import json
import shutil
import subprocess

import levels
import pytest

import scenes
from cubemap_studio.files.kits.source import FOLDER
from engines.runners import HERE, level_in_chromium
from random_levels import SHADERS, painted, random_level, rigged
from shipping import ship


def node(node_modules, folder, *arguments):
    if not (folder / "node_modules").exists():
        (folder / "node_modules").symlink_to(node_modules)
    done = subprocess.run(["node", *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("seed", range(2))
def test_the_validator_finds_no_error(new_file, tmp_path, node_modules, seed):
    random_level(seed)
    rigged()
    levels.lamp("SPOT")
    scenes.scatter(painted("cube", "image"), 16)
    scenes.add("cube", scenes.material(Transmission_Weight=1, Coat_Weight=1, Sheen_Weight=1))
    for number, shader in enumerate(list(SHADERS)[seed::2]):
        painted("cube", shader, location=(3 * number, 5, 0))
    ship(tmp_path, lightmap=True, lightmap_size=128)
    shutil.copy(HERE / "validate.cjs", tmp_path)
    issues = json.loads(node(node_modules, tmp_path, "validate.cjs", "a_level.glb"))
    assert [message for message in issues["messages"] if message["severity"] == 0] == []


def test_eslint_finds_nothing(tmp_path, node_modules):
    for path in (*FOLDER.glob("*.js"), HERE / "eslint.config.mjs"):
        shutil.copy(path, tmp_path)
    assert not node(node_modules, tmp_path, "node_modules/eslint/bin/eslint.js", ".")


@pytest.mark.parametrize("target", ["threejs", pytest.param("babylon", marks=pytest.mark.slow)])
def test_a_level_that_vite_has_built_finds_its_files(new_file, tmp_path, node_modules, target):
    levels.room()
    ship(source := tmp_path / "source", target.upper(), lightmap=True, lightmap_size=64)
    served = level_in_chromium(source, node_modules, (96, 64))
    lines = (source / "index.html").read_text().splitlines()
    page = "\n".join(line for line in lines if "<script src" not in line)
    if target == "babylon":
        modules = 'import * as BABYLON from "@babylonjs/core"; import "@babylonjs/loaders/glTF";'
        page = page.replace('<script type="module">', f'<script type="module">{modules}')
        # A bundle's lazy parts would wait for a page that waits for them.
        page = page.replace("  const canvas =", "(async () => { const canvas =")
        page = "})();</script>".join(page.rsplit("</script>", 1))
    (source / "index.html").write_text(page)
    build = "build", "--base=./", "--target=esnext", "--minify=false", "--assetsInlineLimit=0"
    node(node_modules, source, "node_modules/vite/bin/vite.js", *build)
    assert abs(level_in_chromium(source / "dist", node_modules, (96, 64)) - served).mean() < 1
