"""Every stage that the add-on can hand to a driver, with the graphs of all the tests' nodes."""

import re
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import bpy

import cubemap_studio
from cubemap_studio.drawing.materials.material import Switches, read_material
from cubemap_studio.drawing.programs import GraphSource
from cubemap_studio.shaders import source

sys.path[:0] = [str(Path(__file__).parents[2] / folder) for folder in ("tests", "tests/blender")]


class Stage(NamedTuple):
    label: str
    text: str
    declarations: tuple[source.Declaration, ...]
    defines: tuple[str, ...]


def stage_with(statement: str) -> Stage:
    text = f"struct Planted {{ float a; float b; }};\nvoid main()\n{{\n{statement}\n}}"
    return Stage("planted", text, (), ())


def all_stages() -> list[Stage]:
    """Lists each file with each choice of its defines, bare and with a graph.

    Each of the other graphs is checked once in a mesh's shader and once in a ray's.
    """
    graphs, stages = list(_graphs()), {}
    richest = max(graphs, key=lambda graph: (len(graph.vertex), len(graph.fragment)))
    wanted = [
        (path, graph) for path in source.FOLDER.rglob("*.*.glsl") for graph in (None, richest)
    ]
    for path, graph in wanted:
        name = path.relative_to(source.FOLDER).as_posix()
        for defines in _choices_of_defines(name):
            stage = _stage(name, defines, graph)
            stages[stage.text, stage.defines] = stage
    hosts = ("passes/opaque/depth.frag.glsl", "passes/rays/hit.frag.glsl")
    return [*stages.values(), *(_stage(name, (), graph) for name in hosts for graph in graphs)]


def _stage(name: str, defines: tuple[str, ...], graph: GraphSource | None) -> Stage:
    generated = graph and graph.files
    text, declared = source.parse(name, defines, generated)
    if graph and name.endswith(
        ".frag.glsl"
    ):  # It takes the graph's varyings from the vertex stage.
        varyings = source.parse("materials/graph_attributes.glsl", (), generated)[1]
        declared += [varying for varying in varyings if varying.storage == "out"]
    return Stage(f"{name} {' '.join(defines)}", text, tuple(declared), defines)


def _choices_of_defines(name: str) -> Iterator[tuple[str, ...]]:
    """Yields each subset of the `#ifdef` names, with none or one of an `#if defined` chain's."""
    text = _with_includes(name, set())
    switches = sorted(set(re.findall(r"#ifn?def (\w+)", text)))
    chain = [(), *((each,) for each in re.findall(r"if defined\((\w+)\)", text))]
    for picks, last in product(product((False, True), repeat=len(switches)), chain):
        yield (*(each for each, is_on in zip(switches, picks, strict=True) if is_on), *last)


def _with_includes(name: str, seen: set[str]) -> str:
    seen.add(name)
    text = source.read(name)
    included = re.findall(r'#include "(.+)"', text)
    return text + "".join(_with_includes(each, seen) for each in included if each not in seen)


def _graphs() -> Iterator[GraphSource]:
    cubemap_studio.register()
    from test_nodes import CASES, GROUPS

    from node_graphs import Graph

    for names in GROUPS:
        g, total = Graph(), (0, 0, 0)
        for name in names:
            total = g("VectorMath", total, CASES[name](g))
        material = read_material(g.show(g("Emission", total)), Switches.of(bpy.context.scene))
        assert not material.problems, material.problems
        if material.graph:
            yield material.graph.source
