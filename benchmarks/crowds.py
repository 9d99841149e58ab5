"""Large scenes, and a meter for what drawing them costs in Python. Runs inside Blender."""

import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import bpy
import numpy as np

import scenes
from cubemap_studio.drawing import device
from cubemap_studio.drawing.viewport import handlers
from cubemap_studio.shaders import Program


def crowd(count, meshes):
    """Every tenth is in turn outlined, a mirror, a pane or glass. Returns the last."""
    cube = scenes.add("cube", size=0.5)
    shapes = [cube.data.copy() for _ in range(meshes)]
    inputs = {"Metallic": 1}, {"Alpha": 0.5}, {"Transmission_Weight": 1}
    special = [None, *(scenes.material(**each) for each in inputs)]
    for number, place in enumerate(np.random.default_rng(0).uniform(-6, 6, (count, 3))):
        thing = bpy.data.objects.new("Thing", shapes[number % meshes])
        thing.location = place
        bpy.context.collection.objects.link(thing)
        if number % 40 == 0:
            thing.cubemap_studio.outline = True
        elif number % 10 == 0 and number < meshes:
            thing.data.materials.append(special[number // 10 % 4])
    return thing


def meadow():
    scenes.scatter(scenes.add("plane", scenes.material(Metallic=1), size=0.02), 100)


@contextmanager
def metered():
    """Counts the calls and the main thread's seconds of our draw handler, and of the driver in it.

    A software driver does the graphics card's work inside the calls that draw, clear, upload and
    read back, and on threads of its own.
    """
    calls, seconds = Counter(), Counter()

    def watched(function, name):
        def watching(*arguments, **options):
            calls[name] += 1
            start = time.thread_time()
            result = function(*arguments, **options)
            seconds[name] += time.thread_time() - start
            return result

        return watching

    driver = (Program, "draw"), *((device, name) for name in ("clear", "texture", "read_color"))
    with ExitStack() as stack:
        for owner, name in ((handlers, "_draw"), *driver):
            stack.enter_context(patch.object(owner, name, watched(getattr(owner, name), name)))
        yield calls, seconds
