"""Large scenes, and a meter for what drawing them costs in Python. Runs inside Blender."""

import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from itertools import islice, product
from unittest.mock import patch

import bpy
import numpy as np

import scenes
from cubemap_studio.drawing import device
from cubemap_studio.drawing.device import readback, textures
from cubemap_studio.drawing.programs import Program
from cubemap_studio.drawing.viewport.manager import manager


def crowd(count, meshes):
    """Every tenth is in turn outlined, a mirror, a pane or glass. Returns the last."""
    cube = scenes.add("cube", size=0.5)
    shapes = [cube.data.copy() for _ in range(meshes)]
    inputs = {"Metallic": 1}, {"Alpha": 0.5}, {"Transmission_Weight": 1}
    special = [None, *(scenes.material(**socket) for socket in inputs)]
    for number, place in enumerate(np.random.default_rng(0).uniform(-6, 6, (count, 3))):
        obj = bpy.data.objects.new("Thing", shapes[number % meshes])
        obj.location = place
        bpy.context.collection.objects.link(obj)
        if number % 40 == 0:
            obj.cubemap_studio.outline = True
        elif number % 10 == 0 and number < meshes:
            obj.data.materials.append(special[number // 10 % 4])
    return obj


def meadow():
    scenes.scatter(scenes.add("plane", scenes.material(Metallic=1), size=0.02), 100)


@contextmanager
def metered(draws=True):
    """Counts the calls and the main thread's seconds of our draw handler, and of the driver in it.

    A software driver does the graphics card's work inside the calls that draw, clear, upload and
    read back, and on threads of its own. That work also empties the processor's caches between any
    two of our calls, which a card's does not: without `draws`, the draw calls are only counted.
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

    driver = [(Program, "draw"), (device, "clear"), (textures, "texture")]
    driver += [(owner, name) for owner in (device, readback) for name in ("texture", "read_color")]
    with ExitStack() as stack:
        if not draws:
            stack.enter_context(patch.object(Program, "draw", lambda *_: None))
        for owner, name in ((manager, "draw"), *driver):
            label = "handler" if owner is manager else name
            stack.enter_context(patch.object(owner, name, watched(getattr(owner, name), label)))
        yield calls, seconds


def waving_sheet(material=None):
    """100,000 triangles that deform on each frame."""
    sheet = scenes.add("grid", material, x_subdivisions=224, y_subdivisions=224, size=6)
    sheet.modifiers.new("", "WAVE")


def foliage():
    """45,000 leaves with an alpha image, heaped into a crown."""
    y, x = np.mgrid[-1:1:64j, -1:1:64j]
    leaf = np.dstack(
        [0 * x + 0.1, 0 * x + 0.5, 0 * x + 0.1, (4 - 4 * np.hypot(2 * x, y)).clip(0, 1)]
    )
    material, picture = scenes.material(), scenes.image(leaf)
    scenes.plug(material, "Base Color", picture)
    scenes.plug(material, "Alpha", picture, "Alpha")
    crown = bpy.data.objects.new("Crown", bpy.data.meshes.new("Crown"))
    crown.data.from_pydata(np.random.default_rng(0).normal(0, 1.2, (45_000, 3)), [], [])
    bpy.context.collection.objects.link(crown)
    crown.instance_type = "VERTS"
    scenes.add("plane", material, size=0.15, rotation=(1, 0, 0.5)).parent = crown


def procedural(count):
    """Balls whose graphs all differ in shape."""
    textures = ("Noise", "Voronoi", "Wave", "Checker", "Brick", "Magic")
    blends = ("MULTIPLY", "SCREEN", "OVERLAY", "DIFFERENCE", "ADD")
    for number, (texture, blend) in enumerate(islice(product(textures, blends), count)):
        material = scenes.material()
        tree = material.node_tree
        source, mix = (tree.nodes.new(f"ShaderNode{kind}") for kind in (f"Tex{texture}", "MixRGB"))
        mix.blend_type = blend
        tree.links.new(source.outputs["Color"], mix.inputs[1])
        tree.links.new(mix.outputs[0], scenes.principled(material).inputs["Base Color"])
        scenes.add(
            "ico_sphere", material, radius=0.4, location=(number % 6 - 3, number // 6 - 2, 0)
        )
