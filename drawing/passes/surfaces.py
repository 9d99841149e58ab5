"""Blending a queue of transparent surfaces and glass over the picture so far."""

from enum import IntEnum
from itertools import groupby
from typing import Any

from gpu.types import GPUTexture

from ...shaders import program
from .. import device
from ..queue import POOLED, Queue, Run
from ..shot import Shot
from ..snapshot.materials import Blend, Shading

# Glass looks into a copy of the picture. Only so many of the nearest get a fresh one each.
_MOST_COPIES = 12


class Within(IntEnum):
    """As in layers.glsl."""

    ANY = 0
    LAYER = 1
    BEYOND_LAYER = 2


def layer_uniforms(shot: Shot, within: Within, layer: GPUTexture | None) -> dict[str, Any]:
    depth = shot.canvas("opaque_depth")
    return {"opaque_depth": depth, "within": int(within), "layer": layer or device.placeholder()}


def blend(
    shot: Shot, queue: Queue, within: Within = Within.ANY, layer: GPUTexture | None = None
) -> None:
    canvas = shot.canvas
    uniforms = shot.uniforms | layer_uniforms(shot, within, layer)
    glass = [run.first for run in queue.runs if run.material.shading == Shading.GLASS]
    # Within one layer nothing overlaps, so one copy serves all.
    copy_before = {*glass[:1], *(glass[-_MOST_COPIES:] if within == Within.ANY else ())}
    # Only glass writes here: its own far side must not be drawn over its near side.
    device.clear(canvas("overdraw"), depth=canvas("spare_depth_buffer"))
    for _, grouped in groupby(queue.runs, _state):
        first, *_ = runs = list(grouped)
        is_glass = first.material.shading == Shading.GLASS
        if first.first in copy_before:
            device.copy(canvas("color"), canvas("backdrop"))
        if is_glass:
            geometry = shot.cast.snapshot.parts[first.part].geometry
            shader = program("mesh", "glass")
            own = {"backdrop": canvas("backdrop"), **geometry.tracing_uniforms}
        elif first.part == POOLED:
            shader, own = program("pooled", "surface"), {"triangles": shot.cast.triangle_pool}
        else:
            shader, own = program("mesh", "surface"), {}
        with device.drawing_into(canvas("color"), depth=canvas("spare_depth_buffer")):
            mode = "MULTIPLY" if first.material.blend == Blend.MULTIPLY else "ALPHA_PREMULT"
            device.set_state(mode, "LESS_EQUAL", depth_write=is_glass)
            queue.draw(shader.use(**uniforms, **own), runs, shot.probes_or_sky)


def _state(run: Run) -> tuple[Any, ...]:
    """Neighbours for which this is equal are drawn without a change of program or blending."""
    is_glass = run.material.shading == Shading.GLASS
    return run.first if is_glass else None, run.part == POOLED, run.material.blend == Blend.MULTIPLY
