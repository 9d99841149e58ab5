"""Levels, their lightmaps, and the probes' states."""

import tempfile
from functools import partial
from pathlib import Path

import bpy
import levels
import numpy as np
from timing import seconds, show

import scenes
from cubemap_studio.bake.from_settings import plan_of_panel
from cubemap_studio.cli import quiet
from random_levels import painted
from shipping import ship


def cubes(count, add):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scenes.flat_world(1)
    scenes.camera((0, -20, 20))
    side = int(np.ceil(count**0.5))
    return [add(location=(3 * (n % side), 3 * (n // side), 0)) for n in range(count)]


def shipped(**choices):
    with tempfile.TemporaryDirectory() as folder, quiet():
        return seconds(partial(ship, Path(folder), **choices), 1)


def level_materials():
    def of(count):
        cubes(count, partial(painted, "cube", "noise"))
        return shipped()

    of(2)  # Compiles the graph.
    show("A level of 200 cubes, each with a procedural material", of(200), of(20), "20 cubes")


def lightmaps():
    def ours(count):
        cubes(count, partial(scenes.add, "cube", None))
        return shipped(lightmap=True, lightmap_size=256, samples=64) - shipped()

    def plain():
        made = cubes(20, partial(scenes.add, "cube", None))
        for obj in made:
            obj.select_set(True)
        bpy.ops.object.join()
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.uv.smart_project()
        bpy.ops.object.mode_set()
        bpy.context.object.data.materials.append(material := levels.matte(0.8))
        material.node_tree.nodes.active = target = material.node_tree.nodes.new(
            "ShaderNodeTexImage"
        )
        target.image = bpy.data.images.new("Plain", 256, 256, float_buffer=True)
        bpy.context.scene.render.engine, bpy.context.scene.cycles.samples = "CYCLES", 64
        with quiet():
            return seconds(partial(bpy.ops.object.bake, type="DIFFUSE"), 1)

    show("A lightmap of 20 cubes: 256 px, 64 samples", few := ours(20), plain(), "a plain bake")
    show("  of 200 cubes", ours(200), few, "20 cubes")


def probe_states():
    def check_among(count):
        (first,) = cubes(1, partial(scenes.add, "cube", None))
        for number in range(count):
            bpy.context.scene.collection.objects.link(twin := first.copy())
            twin.data, twin.location = first.data.copy(), (number % 50, number // 50, -3)
        levels.box_probe((0, 0, 5), (1, 1, 1))
        bake = bpy.context.scene.cubemap_studio.bake
        with tempfile.TemporaryDirectory() as bake.folder, quiet():
            bake.engine, bake.size, bake.samples, bake.origin = "CYCLES", 8, 1, "PROBES"
            bpy.ops.cubemap_studio.bake()
            return seconds(partial(plan_of_panel, bake, bpy.context, False, True))

    show("Check a probe among 2,000 cubes", check_among(2000), check_among(200), "200 cubes")


BENCHMARKS = [level_materials, lightmaps, probe_states]
