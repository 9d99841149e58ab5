"""Snapshots and bakes."""

import tempfile
from functools import partial
from pathlib import Path

import bpy
import numpy as np
from timing import in_turns, peak_bytes, seconds, show

import scenes
from cubemap_studio.bake.from_settings import options_of_panel
from cubemap_studio.bake.renderers.preview import Preview
from cubemap_studio.bake.survey import Survey
from cubemap_studio.cli import quiet
from cubemap_studio.cli.demo import build_demo
from cubemap_studio.drawing.device import context as gpu_context
from cubemap_studio.drawing.environment import skies
from cubemap_studio.drawing.renderer import SceneRenderer
from cubemap_studio.files.importing.reader import open_sky
from cubemap_studio.scene.rendered import rendered_scene
from support import save_8bit


def fresh():
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.context.scene.cubemap_studio.enabled = True
    scenes.camera((0, -60, 30))
    gpu_context.start()
    return bpy.context.scene


def snapshots():
    """Each of a new mesh, whose triangles and normals Blender has not worked out yet."""

    def first(side, measure):
        fresh()
        scenes.add("grid", x_subdivisions=side, y_subdivisions=side)
        depsgraph, sky = bpy.context.evaluated_depsgraph_get(), skies.require(bpy.context.scene)

        def take():
            renderer = SceneRenderer()
            renderer.sync(depsgraph, sky)
            return [each.batch_with(()) for each in renderer.snapshot.table.submeshes.values()]

        return measure(take)

    small = None
    for side, work in ((707, "1 million"), (2236, "10 million")):
        took = np.median([first(side, partial(seconds, repeats=1)) for _ in range(3)])
        each = first(side, peak_bytes) / (2 * side * side)
        show(f"First snapshot of {work} triangles, {each:.0f} bytes each", took, small, "1 million")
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
    with quiet():
        six = 6 * seconds(bpy.ops.render.render)
    lens.type, lens.panorama_type = "PANO", "EQUIRECTANGULAR"
    render.resolution_x, render.resolution_y = 888, 443
    with tempfile.TemporaryDirectory() as folder, quiet():
        bake = scene.cubemap_studio.bake
        bake.folder, bake.size, bake.samples, bake.format = folder, 256, 8, "EXR"
        ours, panorama = in_turns(
            partial(bpy.ops.cubemap_studio.bake, overwrite=True), bpy.ops.render.render, repeats=9
        )
    show("Cycles bake, 256 px, 20 monkeys", ours, six, "six renders")
    show("  the same", ours, panorama, "a panorama")


def quick_bake():
    bake = build_demo().cubemap_studio.bake
    bake.engine = "PREVIEW"
    options = options_of_panel(bake, bpy.context)
    with rendered_scene(options.scene, options.view_layer) as rendered:
        preview = Preview(rendered)
        rendered.evaluate()
        faces = partial(preview.faces, Survey.of(rendered).fitted(options))
        show("Quick bake of the demo scene, 256 px: the first of a job", seconds(faces, 1))
        show("  each further one", seconds(faces, 5))


def farming():
    def prepare(maps):
        scene = fresh()
        bake, scene.frame_end = scene.cubemap_studio.bake, maps
        with tempfile.TemporaryDirectory() as bake.folder, quiet():
            bake.engine, bake.animation = "CYCLES", True
            return seconds(bpy.ops.cubemap_studio.prepare_for_farm, 1)

    show("Prepare a farm job of 400 maps", prepare(400), prepare(40), "40 maps")


def folders():
    def open_among(count):
        with tempfile.TemporaryDirectory() as folder:
            for number in range(count):
                save_8bit(Path(folder, f"photo {number * 7919:x}.png"), np.ones((2, 4, 3)))
            return seconds(partial(open_sky, Path(folder)))

    show("Open a folder of 2,000 pictures", open_among(2000), open_among(200), "200 pictures")


BENCHMARKS = [snapshots, baking, quick_bake, farming, folders]
