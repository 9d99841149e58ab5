"""What Blender has drawn at each pixel, worked out from our own copy of the scene."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

from gpu.types import GPUTexture

from ...shaders import Feature, Shader, Uniforms
from .. import device
from ..materials.material import Needs
from ..scene.draw_list import MESH_VERTEX, MeshPass
from ..state.frame_context import FrameContext

_REACH = 2  # pixels, as in viewport/surfaces.frag.glsl

_MASK = MeshPass(
    Shader("passes/coverage/mask", Feature.DRAWING, MESH_VERTEX),
    Needs.CONSTANTS,
    ("HONOUR_IN_FRONT",),
)
_TRANSMITTANCE = MeshPass(
    Shader("passes/coverage/transmittance", Feature.DRAWING, "passes/coverage/transmittance"),
    Needs.CONSTANTS,
)


class BlenderShading(NamedTuple):
    """The settings that decide how much of a pixel Blender's drawing of a mesh covers."""

    uses_solid_alpha: bool
    culls_back_faces: bool


def rect(frame: FrameContext) -> device.Rect:
    if frame.settings.inspection:
        return device.FULL_SCREEN
    return frame.rect_of(
        frame.visible.items if frame.relights_all else frame.visible.redrawn, _REACH
    )


def mask_of(frame: FrameContext) -> GPUTexture:
    if frame.visible.snapshot.has_unsupported:
        return frame.targets.coverage_mask_with_depth
    return frame.targets.coverage_mask


def draw_mask(frame: FrameContext) -> None:
    """Marks the pixels that we draw again."""
    mask, buffer = mask_of(frame), frame.targets.depth_buffer
    device.clear(mask, depth=buffer)
    with device.drawing_into(mask, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        views = [frame.view]
        if any(frame.view.wind):  # Blender has drawn foliage at rest: that place is ours too.
            views.append(replace(frame.view, wind=(0, 0, 0)))
        for view, draw_list in product(views, frame.visible.everything):
            frame.draw(
                draw_list, _MASK, {"view": view.block, "redraws_all": int(frame.relights_all)}
            )


def draw_transmittance(frame: FrameContext, shading: BlenderShading) -> GPUTexture:
    """Draws how much of the background shows at each pixel: 1 minus the scene layer's alpha."""
    target = frame.targets.transmittance
    device.clear(target, 1.0)
    with device.drawing_into(target):
        device.set_state("MULTIPLY")
        uniforms: Uniforms = {name: int(value) for name, value in shading._asdict().items()}
        for draw_list in frame.visible.everything:
            frame.draw(draw_list, _TRANSMITTANCE, uniforms)
    return target
