"""Blending a queue of transparent surfaces and glass over the picture so far."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import groupby
from typing import Any

from gpu.types import GPUTexture

from .. import device
from ..queue import Queue, Run
from ..shot import Shot
from ..snapshot.materials import Blend, Shading
from . import glass

# Glass looks into a copy of the picture. Only so many of the nearest get a fresh one each.
_MOST_COPIES = 12


class Within(IntEnum):
    """As in peeling.glsl."""

    ANY = 0
    LAYER = 1
    BEYOND_LAYER = 2


@dataclass(frozen=True)
class Slice:
    """A part of the depth at each pixel."""

    within: Within = Within.ANY
    layer: GPUTexture | None = None
    # Whether it holds at most one surface at any pixel.
    is_flat: bool = False

    def uniforms(self, shot: Shot) -> dict[str, Any]:
        layer, depth = self.layer or device.placeholder("RG32F"), shot.canvas("opaque_depth")
        return {"opaque_depth": depth, "within": int(self.within), "layer": layer}


def blend(shot: Shot, passes: Sequence[tuple[Queue, Slice]]) -> None:
    """From far to near."""
    if shot.cast.most_shading == Shading.GLASS:
        glass.prepare(shot)
    for queue, part in passes:
        _blend_slice(shot, queue, part)


def _blend_slice(shot: Shot, queue: Queue, part: Slice) -> None:
    uniforms = shot.uniforms | part.uniforms(shot)
    glassy = [run.first for run in queue.runs if run.material.is_glass]
    fresh = {*glassy[:1], *(() if part.is_flat else glassy[-_MOST_COPIES:])}

    def state(run: Run) -> tuple[Any, ...]:
        """Neighbours for which this is equal are drawn together."""
        if run.material.is_glass:
            is_alone = not part.is_flat and run.first in fresh
            return id(run.bindings), run.probe, run.first if is_alone else None
        return run.is_pooled, _blending(run)

    for _, grouped in groupby(queue.runs, state):
        first, *_ = runs = list(grouped)
        if first.material.is_glass:
            if first.first in fresh:
                glass.renew_backdrop(shot)
            glass.draw(shot, queue, runs, uniforms, _blending(first))
            continue
        with device.drawing_into(shot.canvas("color")):
            device.set_state(_blending(first))
            vertex = "pooled" if first.is_pooled else "mesh"
            surface = queue.program("surface", vertex=vertex).use(**uniforms)
            if first.is_pooled:
                surface.use(triangles=shot.cast.triangle_pool)
            queue.draw(surface, runs, shot.probes_or_sky)


def _blending(run: Run) -> str:
    return "MULTIPLY" if run.material.blend == Blend.MULTIPLY else "ALPHA_PREMULT"
