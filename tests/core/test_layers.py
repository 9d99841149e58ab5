import ast
import tomllib
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

import cubemap_studio
from support import CHECKOUT

# From the bottom up, as in docs/architecture.md.
LAYERS = [
    "cubemap",
    "shaders",
    "files",
    "settings",
    "scene",
    "drawing",
    "bake",
    "operators",
    "panels",
    "cli",
]


def imported_by(path):
    package = path.relative_to(CHECKOUT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            for alias in node.names:
                yield (*start, *(node.module or alias.name).split("."))[0]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    forbidden = {"cubemap_studio", *LAYERS[LAYERS.index(layer) + 1 :]}
    forbidden |= {"bpy", "gpu", "mathutils"} if layer == "cubemap" else set()
    forbidden |= {"gpu"} if layer != "drawing" else set()
    paths = (CHECKOUT / layer).rglob("*.py")
    assert not [
        (path.name, name) for path in paths for name in imported_by(path) if name in forbidden
    ]


def test_pip_gets_every_folder_and_the_manifests_version():
    project, manifest = (
        tomllib.loads((CHECKOUT / name).read_text())
        for name in ("pyproject.toml", "blender_manifest.toml")
    )
    files = (path for layer in LAYERS for path in (CHECKOUT / layer).rglob("*.*"))
    folders = {
        path.parent.relative_to(CHECKOUT).parts for path in files if path.suffix in (".py", ".glsl")
    }
    packages = {".".join(("cubemap_studio", *parts)) for parts in {(), *folders}}
    assert packages == set(project["tool"]["setuptools"]["packages"])
    assert project["project"]["version"] == manifest["version"] == cubemap_studio.VERSION


def modules_imported_by(path):
    package = path.relative_to(CHECKOUT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            start = package[: len(package) + 1 - node.level]
            for alias in node.names:
                yield (*start, *(node.module or alias.name).split("."))


@pytest.mark.parametrize("layer", ["drawing", "settings"])
def test_the_parts_of_a_layer_import_each_other_in_no_circle(layer):
    needs = defaultdict(set)
    for path in (CHECKOUT / layer).rglob("*.py"):
        part = path.relative_to(CHECKOUT / layer).parts[0].removesuffix(".py")
        needs[part] |= {
            name[1] for name in modules_imported_by(path) if name[:-1] and name[0] == layer
        }
        needs[part].discard(part)
    assert len(list(TopologicalSorter(needs).static_order())) >= len(needs)
