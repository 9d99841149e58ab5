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


def served_room(folder, target, node_modules):
    levels.room()
    ship(folder, target, lightmap=True, lightmap_size=64)
    return level_in_chromium(folder, node_modules, (96, 64))


def test_a_level_that_vite_has_built_finds_its_files(new_file, tmp_path, node_modules):
    served = served_room(tmp_path, "THREEJS", node_modules)
    build = "build", "--base=./", "--target=esnext", "--minify=false", "--assetsInlineLimit=0"
    node(node_modules, tmp_path, "node_modules/vite/bin/vite.js", *build)
    assert abs(level_in_chromium(tmp_path / "dist", node_modules, (96, 64)) - served).mean() < 1


@pytest.mark.slow
def test_babylon_from_its_es_modules(new_file, tmp_path, node_modules):
    """By esbuild, since Vite takes many minutes over the whole engine."""
    served = served_room(tmp_path, "BABYLON", node_modules)
    page, script = (tmp_path / "index.html").read_text().split('<script type="module">')
    modules = 'import * as BABYLON from "@babylonjs/core"; import "@babylonjs/loaders/glTF";'
    (tmp_path / "app.js").write_text(modules + script.replace("</script>", ""))
    options = {"entryPoints": ["app.js"], "bundle": True, "format": "esm", "outfile": "bundle.js"}
    node(node_modules, tmp_path, "-e", f"require('esbuild').buildSync({json.dumps(options)})")
    bundle = '<script type="module" src="bundle.js"></script>'
    (tmp_path / "index.html").write_text(page.split("<script src")[0] + bundle)
    (tmp_path / "modules").unlink()
    assert abs(level_in_chromium(tmp_path, node_modules, (96, 64)) - served).mean() < 1
