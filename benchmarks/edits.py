"""What an edit costs us before the drawing, and what coming to rest costs."""

import sys
import time
from argparse import Namespace
from unittest.mock import patch

import bpy
import levels
import metering
import numpy as np
from gpu.types import Buffer
from scenes_at_scale import fresh
from timing import seconds, show, timed

import scenes
from cubemap_studio.cli import demo
from cubemap_studio.drawing import device
from cubemap_studio.drawing.accumulation import Accumulation
from cubemap_studio.drawing.device import commands
from cubemap_studio.drawing.device import textures as textures_module
from cubemap_studio.drawing.device.untyped import gpu_types
from cubemap_studio.drawing.frame import Quality
from cubemap_studio.drawing.scene.ray_scene import ray_tables


def still_meshes(count):
    """Each has a mesh of its own, and one of 50 materials."""
    scene, cube = fresh(), scenes.add("cube", levels.matte(0.5), size=0.5)
    scene.cubemap_studio.lighting = "SCENE"
    materials = [levels.matte(number / 50) for number in range(50)]
    for number in range(count):
        obj = bpy.data.objects.new(f"Still {number}", cube.data.copy())
        obj.location, obj.data.materials[0] = (number % 70, number // 70, 0), materials[number % 50]
        scene.collection.objects.link(obj)
    levels.lamp("POINT")


def cost_of(edit, repeats=7):
    """Our time for noting and following an edit, with the draw lists, and Blender's for it."""
    noting, times = [], []
    handlers = bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.frame_change_post
    before = [handler[-1] for handler in handlers]
    for each in handlers:
        each[-1] = timed(each[-1], noting)

    def follow():
        frame = scenes.viewport_frame(quality=Quality.MOVING, is_prepared=False, is_loaded=True)
        return frame.opaque.draw_list.calls_in(frame.view)

    scenes.viewport_frame(quality=Quality.MOVING, is_prepared=False)
    for number in range(repeats):
        noting.clear()
        both = seconds(lambda number=number: (edit(number), bpy.context.view_layer.update()), 1)
        times.append((sum(noting) + seconds(follow, 1), both - sum(noting)))
    for each, handler in zip(handlers, before, strict=True):
        each[-1] = handler
    return np.median(times, axis=0)


def small_edits():
    objects, settings = bpy.data.objects, bpy.context.scene.cubemap_studio
    color = scenes.principled(objects["Still 7"].active_material).inputs["Base Color"]
    return {
        "select": lambda n: objects["Still 3"].select_set(n % 2 == 0),
        "move a lamp": lambda n: setattr(objects["Point"], "location", (n, 0, 3)),
        "move an object": lambda n: setattr(objects["Still 3"], "location", (n, 0, 1)),
        "drag a material's slider": lambda n: setattr(color, "default_value", (n / 9, 0, 0, 1)),
        "drag the sky's slider": lambda n: setattr(settings, "sky_rotation", n),
    }


def undo(number):
    if number % 2 == 0:
        bpy.ops.ed.undo_push()
        bpy.data.objects["Still 9"].location.z += 1
        bpy.ops.ed.undo_push()
    bpy.ops.ed.redo() if number % 2 else bpy.ops.ed.undo()


def edits():
    for count, instances in ((500, 0), (5000, 0), (500, 317)):
        still_meshes(count)
        if instances:
            scenes.scatter(bpy.data.objects["Cube"], instances)
        wanted = small_edits()
        if count == 5000:
            wanted["add an object"] = lambda _: scenes.add("cube")
            wanted["delete one"] = lambda n: bpy.data.objects.remove(
                bpy.data.objects[f"Still {100 + n}"]
            )
            wanted["undo"] = undo
        for name, edit in wanted.items():
            among = f"{count:,} meshes" + (f" and {instances**2:,} instances" if instances else "")
            show(f"Among {among}: {name}", *cost_of(edit), "Blender's own update")


def playing():
    still_meshes(2000)
    scenes.add("grid", x_subdivisions=40, y_subdivisions=40).modifiers.new("", "WAVE")
    step = cost_of(lambda number: bpy.context.scene.frame_set(number + 2), 15)
    show("A deforming mesh beside 2,000 still ones", *step, "Blender's own update")


def stalls():
    fresh()
    for x in (-3, 3):
        scenes.add("grid", x_subdivisions=500, y_subdivisions=500, location=(x, 0, 0))
    scenes.add("uv_sphere", levels.chrome())
    frame = scenes.viewport_frame()
    steps, times, allocating = ray_tables(frame.visible), [], []
    with patch.object(commands, "empty_texture", timed(commands.empty_texture, allocating)):
        while True:
            start, allocated = time.perf_counter(), sum(allocating)
            if next(steps, "end"):
                break
            times.append(time.perf_counter() - start - (sum(allocating) - allocated))
    show("Longest step for the trees of a million triangles", max(times), sum(times), "all steps")
    show("  The driver making their texture", sum(allocating))


def video_memory():
    """The most that our textures take at one time, for the demo in a viewport of 640 x 480."""
    metering.watch()
    demo.furnish(fresh())
    frame, textures, peaks = None, [], []

    def note(*arguments, **options):
        textures[:] = [texture for texture in textures if sys.getrefcount(texture) > 3]
        textures.append(gpu_types.GPUTexture(*arguments, **options))
        own = metering.bytes_per_pixel(frame.targets) if frame else 0
        total = sum(
            texture.width * texture.height * metering.bytes_of(texture) for texture in textures
        )
        peaks.append((own, (total - own * 640 * 480) / 1e6))
        return textures[-1]

    def report(state, work):
        peaks.clear()
        work()
        device.empty_texture((1, 1), "R8")
        print("{}: {:.0f} bytes a pixel and {:.0f} MB".format(state, *np.max(peaks, axis=0)))

    with patch.object(textures_module, "gpu_types", Namespace(GPUTexture=note, Buffer=Buffer)):
        frame = scenes.viewport_frame((640, 480))
        picture = Accumulation(scenes.viewport_renderer().pipeline, frame, is_in_viewport=True)
        for state in ("The first picture at rest", "Refining"):
            report(state, lambda: picture.add_sample(device.Budget(frame.compiling), 65))
        report("Finished", picture.finish)


BENCHMARKS = [edits, playing, stalls, video_memory]
