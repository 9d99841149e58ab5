"""Snapshots, redraws and bakes."""

import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial

import bpy
import numpy as np
from timing import seconds, show

import scenes
from cubemap_studio.bake.preview import preview_faces
from cubemap_studio.cli.demo import build_demo
from cubemap_studio.drawing import device, skies
from cubemap_studio.drawing.frame import Exposure
from cubemap_studio.drawing.live import LiveScene
from cubemap_studio.drawing.viewport.handlers import live_scene_of

GPU_WORK = ("draw", "draw_instanced", "read_color", "clear", "__enter__", "__exit__")


def fresh():
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.context.scene.cubemap_studio.enabled = True
    scenes.camera((0, -60, 30))
    device.start()
    return bpy.context.scene


def crowd(count, meshes):
    """Every tenth is a mirror, a pane or outlined."""
    cube = scenes.add("cube", size=0.5)
    shapes = [cube.data.copy() for _ in range(meshes)]
    special = scenes.material(Metallic=1), scenes.material(Alpha=0.5)
    places = np.random.default_rng(0).uniform(-20, 20, (count, 3))
    for number, place in enumerate(places):
        thing = bpy.data.objects.new("Thing", shapes[number % meshes])
        thing.location = place
        bpy.context.collection.objects.link(thing)
        if number % 30 == 0:
            thing.cubemap_studio.outline = True
        elif number % 10 == 0 and number < meshes:
            thing.data.materials.append(special[number % 30 // 20])
    return thing


@contextmanager
def counting_gpu_work(totals):
    """A software driver draws inside these calls, where a graphics card would return at once."""

    def watch(_frame, event, function):
        if event.startswith("c_") and function.__name__ in GPU_WORK:
            totals["gpu"] += time.perf_counter() * (-1 if event == "c_call" else 1)
            totals["draws"] += event == "c_call" and function.__name__.startswith("draw")

    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(None)


def redraw(work):
    def once():
        bpy.context.scene.camera.location.x += 0.01
        Exposure(scenes.viewport_shot(16), with_outlines=True).add_sample()

    once()
    totals = {"gpu": 0.0, "draws": 0}
    with counting_gpu_work(totals):
        once()
    whole = seconds(once, 9)
    show(f"{work}: {totals['draws']} draws, at 16 px", whole)
    show("  of which outside the driver's drawing, about", max(whole - totals["gpu"], 0))


def redraws():
    fresh()
    crowd(1000, 1000)
    redraw("Redraw of 1,000 meshes")
    fresh()
    scenes.scatter(scenes.add("plane", scenes.material(Metallic=1)), 100)
    redraw("Redraw of 10,000 instances")


def moving():
    costs = []
    for count in (100, 10_000):
        scene = fresh()
        thing, times = crowd(count, 30), []
        scenes.viewport_shot()
        for _ in range(9):
            thing.location.x += 0.1
            depsgraph, sky = bpy.context.evaluated_depsgraph_get(), skies.require(scene)
            times.append(
                seconds(lambda d=depsgraph, s=sky: live_scene_of(bpy.context).sync(d, s), 1)
            )
        costs.append(np.median(times))
    show("Move one object among 10,000", costs[1], costs[0], "among 100")


def snapshots():
    def first():
        live = LiveScene()
        live.sync(bpy.context.evaluated_depsgraph_get(), skies.require(bpy.context.scene))
        return [part.batch for part in live.snapshot.parts]

    small = None
    for side, work in ((707, "1 million"), (2236, "10 million")):
        fresh()
        scenes.add("grid", x_subdivisions=side, y_subdivisions=side)
        took = seconds(first)
        show(f"First snapshot of {work} triangles", took, small, "1 million")
        small = took


def baking():
    scene = fresh()
    for number in range(20):
        place = 4 * np.cos(number), 4 * np.sin(number), number % 3 - 1
        scenes.add("monkey", location=place).modifiers.new("", "SUBSURF").render_levels = 4
    scenes.flat_world(0.5)
    render, lens = scene.render, scenes.camera((0, 0, 0), (1, 0, 0), lens=18).data
    render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 8, False
    render.resolution_x = render.resolution_y = 256
    six = 6 * seconds(bpy.ops.render.render)
    lens.type, lens.panorama_type = "PANO", "EQUIRECTANGULAR"
    render.resolution_x, render.resolution_y = 888, 443
    panorama = seconds(bpy.ops.render.render)
    with tempfile.TemporaryDirectory() as folder:
        bake = scene.cubemap_studio.bake
        bake.folder, bake.size, bake.samples, bake.format = folder, 256, 8, "EXR"
        ours = seconds(lambda: bpy.ops.cubemap_studio.bake(overwrite=True))
    show("Cycles bake, 256 px, 20 monkeys", ours, six, "six renders")
    show("  the same", ours, panorama, "a panorama")


def quick_bake():
    bake = build_demo().cubemap_studio.bake
    bake.engine = "PREVIEW"
    faces = partial(preview_faces, bake.request(bpy.context))
    show("Quick bake of the demo scene, 256 px", seconds(faces))
    scenes.viewport_shot()
    show("  once a viewport has shown it", seconds(faces))


BENCHMARKS = [redraws, moving, snapshots, baking, quick_bake]
