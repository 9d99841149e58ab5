"""Blending a draw list of transparent surfaces and glass over the picture so far."""

from dataclasses import dataclass
from itertools import groupby

from gpu.types import GPUTexture

from ...shaders import Feature, Shader, Uniforms
from .. import device
from ..materials.material import Blend, Needs, Shading
from ..scene.draw_list import MESH_VERTEX, SORTED_TRIANGLE_VERTEX, DrawCall, DrawList, MeshPass
from ..state.frame_context import FrameContext
from . import glass

# Glass looks into a copy of the picture. Only so many of the nearest get a fresh one each.
_MOST_COPIES = 12

_SHADE = Shader("passes/opaque/shade", Feature.MATERIALS, MESH_VERTEX)
_TINT = Shader("passes/transparent/tint", Feature.MATERIALS, MESH_VERTEX)


@dataclass(frozen=True)
class DepthSlice:
    """The depths between two textures' at each pixel, as in passes/transparent/peeling.glsl."""

    near: GPUTexture | None
    far: GPUTexture
    # Whether it holds at most one surface at any pixel.
    is_flat: bool = False

    @property
    def uniforms(self) -> Uniforms:
        has_near = int(self.near is not None)
        return {
            "slice_near": self.near or self.far,
            "slice_far": self.far,
            "has_slice_near": has_near,
        }


def begin(frame: FrameContext) -> None:
    """To be called once in a frame, before the first `blend`."""
    if frame.visible.most_shading == Shading.GLASS:
        device.copy(frame.targets.color, frame.targets.backdrop)


def blend(frame: FrameContext, draw_list: DrawList, depth_slice: DepthSlice) -> None:
    """Blends what the list has within the slice. Slices must come from far to near."""
    uniforms = frame.uniforms | depth_slice.uniforms
    if frame.visible.most_shading == Shading.GLASS:
        glass.clear_depth(frame)
    glass_calls = [call.first for call in draw_list.calls if call.material.is_glass]
    fresh = {*glass_calls[:1], *(() if depth_slice.is_flat else glass_calls[-_MOST_COPIES:])}

    def state(call: DrawCall) -> tuple[object, ...]:
        """Neighbours for which this is equal are drawn together."""
        if call.material.is_glass:
            is_alone = not depth_slice.is_flat and call.first in fresh
            return (
                call.page,
                call.material.graph is None,
                call.probe,
                call.first if is_alone else None,
            )
        return (
            call.is_sorted_triangle,
            _blending(call),
            call.first if call.material.has_tint else None,
        )

    for _, grouped in groupby(draw_list.calls, state):
        first, *_ = calls = list(grouped)
        if first.material.is_glass:
            if first.first in fresh:
                glass.renew_backdrop(frame)
            glass.draw(frame, draw_list, calls, uniforms, _blending(first))
        else:
            _blend_surfaces(frame, draw_list, calls, uniforms)


def _blend_surfaces(
    frame: FrameContext, draw_list: DrawList, calls: list[DrawCall], uniforms: Uniforms
) -> None:
    first, vertex = calls[0], MESH_VERTEX
    if first.is_sorted_triangle:
        vertex, uniforms = (
            SORTED_TRIANGLE_VERTEX,
            uniforms | {"triangles": frame.visible.triangle_pool},
        )
    with device.drawing_into(frame.targets.color):
        if first.material.has_tint:
            device.set_state("MULTIPLY")
            frame.draw(
                draw_list,
                MeshPass(_TINT._replace(vertex=vertex), Needs.EVERYTHING),
                uniforms,
                calls,
            )
        device.set_state(_blending(first))
        frame.draw(
            draw_list, MeshPass(_SHADE._replace(vertex=vertex), Needs.EVERYTHING), uniforms, calls
        )


def _blending(call: DrawCall) -> device.Blending:
    return "MULTIPLY" if call.material.blend == Blend.MULTIPLY else "ALPHA_PREMULT"
