"""Opaque and cut-out surfaces."""

from ...shaders import Feature, Shader
from .. import device
from ..device.render_targets import SKY_DEPTH
from ..scene.draw_list import MESH_VERTEX
from ..state.frame_context import FrameContext

_SHADE = Shader("passes/opaque/shade", Feature.MATERIALS, MESH_VERTEX)
_DEPTH = Shader("passes/opaque/depth", Feature.OUTLINES, MESH_VERTEX)


def draw(frame: FrameContext) -> None:
    targets, draw_list = frame.targets, frame.visible.opaque
    depth, buffer = targets.opaque_depth, targets.depth_buffer
    device.clear(depth, SKY_DEPTH, buffer)
    with device.drawing_into(targets.color, depth, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        surface = draw_list.program(_SHADE, "OPAQUE").use(**frame.uniforms)
        draw_list.draw(surface, probes=frame.probes_or_sky)


def draw_depth_only(frame: FrameContext) -> None:
    depth, buffer = frame.targets.opaque_depth, frame.targets.depth_buffer
    device.clear(depth, SKY_DEPTH, buffer)
    with device.drawing_into(depth, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        draw_list = frame.visible.opaque
        draw_list.draw(draw_list.program(_DEPTH).use(view=frame.view.block))
