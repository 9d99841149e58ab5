"""Finished pictures and cubemaps of the add-on's look, which need no window."""

import bpy
import numpy as np
from numpy.typing import ArrayLike

from ..cubemap import Cubemap
from ..cubemap.faces import Floats
from ..files.working_space import to_rec709
from . import device, skies
from .canvas import Canvas
from .frame import Exposure
from .live import LiveScene
from .look import Look
from .view import View

PICTURE_SAMPLES = 16


def picture(
    depsgraph: bpy.types.Depsgraph,
    view: View,
    tone_mapped: bool = False,
    samples: int = PICTURE_SAMPLES,
) -> Floats:
    """Linear Rec.709, top row first. `tone_mapped` tames a bright sky as Solid mode does."""
    live, sky = _prepared(depsgraph)
    look = Look.of(depsgraph.scene_eval, sky, is_tone_mapped=tone_mapped)
    with device.state_kept():
        shot = live.shot(look, view, Canvas(view.size), frozenset())
        return to_rec709(Exposure(shot, with_outlines=True).developed(samples))


def cubemap(
    depsgraph: bpy.types.Depsgraph,
    position: ArrayLike,
    size: int,
    clip: tuple[float, float],
    hidden: frozenset[int] = frozenset(),
    samples: int = 1,
) -> Cubemap:
    live, sky = _prepared(depsgraph)
    look = Look.of_cubemaps(depsgraph.scene_eval, sky)
    canvas, faces = Canvas((size, size)), np.empty((6, size, size, 3), np.float32)
    with device.state_kept():
        for face in range(6):
            shot = live.shot(look, View.of_face(face, position, size, clip), canvas, hidden)
            faces[face] = to_rec709(Exposure(shot).developed(samples))
    return Cubemap(faces)


def _prepared(depsgraph: bpy.types.Depsgraph) -> tuple[LiveScene, skies.LoadedSky]:
    sky = skies.require(depsgraph.scene)
    device.start()
    live = LiveScene()
    with device.state_kept():
        live.sync(depsgraph, sky)
        if skies.is_waiting(depsgraph.scene):  # for the bakes that probes show
            skies.load(depsgraph.scene)
            live.sync(depsgraph, sky)
        live.draw_probes()
    return live, sky
