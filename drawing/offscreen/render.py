"""Finished pictures and cubemaps of the add-on's look, which need no window."""

from typing import Any

import bpy
import numpy as np
from numpy.typing import ArrayLike

from ..cubemap import Cubemap, CubemapError
from ..cubemap.faces import Floats
from ..cubemap.limits import LARGEST_PICTURE
from ..files.working_space import to_rec709
from . import PICTURE_SAMPLES, backend, device, skies
from .canvas import Canvas
from .effect import Effect
from .frame import Exposure
from .lighting import Studio
from .live import LiveScene
from .look import Look
from .view import View


def picture(
    depsgraph: bpy.types.Depsgraph,
    view: View,
    tone_mapped: bool = False,
    samples: int = PICTURE_SAMPLES,
    transparent: bool = False,
    studio: Studio | None = None,
    hidden: frozenset[int] = frozenset(),
) -> Floats:
    """Linear Rec.709, top row first. `tone_mapped` tames a bright sky as Solid mode does.

    If `transparent`, a fourth channel holds the alpha that the colours are premultiplied by.
    """
    if max(view.size) > LARGEST_PICTURE:
        raise CubemapError(f"A preview can be at most {LARGEST_PICTURE} pixels wide and high")
    live, sky = _prepared(depsgraph)
    scene: Any = depsgraph.scene_eval
    look, effect = (
        Look.of(scene, sky, is_tone_mapped=tone_mapped, studio=studio),
        Effect.of(scene.cubemap_studio),
    )
    with device.state_kept():
        shot = live.shot(look, view, Canvas(view.size), hidden)
        pixels = Exposure(shot, with_outlines=True).developed(samples, effect)
        if not transparent:
            return to_rec709(pixels[..., :3])
        # The sky has to be there for glass to show, so its share is taken out afterwards.
        empty = live.shot(look, view, shot.canvas, frozenset(live.snapshot.residents))
        behind, alpha = Exposure(empty).developed(1, effect), pixels[..., 3:].clip(0, 1)
    return np.dstack([to_rec709((pixels - behind * (1 - alpha))[..., :3]).clip(0), alpha])


def cubemap(
    depsgraph: bpy.types.Depsgraph,
    position: ArrayLike,
    size: int,
    clip: tuple[float, float],
    hidden: frozenset[int] = frozenset(),
    samples: int = 1,
    kept: LiveScene | None = None,
) -> Cubemap:
    """A copy of the scene that is `kept` already saves reading it and drawing its probes."""
    live, sky = _prepared(depsgraph, kept)
    look = Look.of_cubemaps(depsgraph.scene_eval, sky)
    canvas, faces = Canvas((size, size)), np.empty((6, size, size, 3), np.float32)
    with device.state_kept():
        for face in range(6):
            shot = live.shot(look, View.of_face(face, position, size, clip), canvas, hidden)
            faces[face] = to_rec709(Exposure(shot).developed(samples)[..., :3])
    return Cubemap(faces)


def _prepared(
    depsgraph: bpy.types.Depsgraph, kept: LiveScene | None = None
) -> tuple[LiveScene, skies.LoadedSky]:
    sky = skies.require(depsgraph.scene)
    backend.start()
    live = kept or LiveScene()
    with device.state_kept():
        live.sync(depsgraph, sky)
        if skies.is_waiting(skies.Source.of(depsgraph.scene)):  # for the bakes that probes show
            skies.load(depsgraph.scene)
            live.sync(depsgraph, sky)
        live.draw_probes()
    return live, sky
