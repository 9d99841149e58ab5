"""Opaque and cut-out surfaces."""

from ...shaders import Feature, Shader
from .. import device
from ..device.render_targets import SKY_DEPTH
from ..materials.material import Needs
from ..scene.draw_list import MESH_VERTEX, DrawList, MeshPass
from ..state.frame_context import FrameContext

SHADE = MeshPass(
    Shader("passes/opaque/shade", Feature.MATERIALS, MESH_VERTEX), Needs.EVERYTHING, ("OPAQUE",)
)
_DEPTH = MeshPass(Shader("passes/opaque/depth", Feature.OUTLINES, MESH_VERTEX), Needs.ALPHA)


def draw(frame: FrameContext) -> None:
    targets, draw_list = frame.targets, frame.visible.opaque
    depth, buffer = targets.opaque_depth, targets.depth_buffer
    device.clear(depth, SKY_DEPTH, buffer)
    with device.drawing_into(targets.color, depth, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        frame.draw(draw_list, SHADE, frame.uniforms)


def draw_depth_only(frame: FrameContext) -> None:
    device.clear(frame.targets.opaque_depth, SKY_DEPTH, frame.targets.depth_buffer)
    add_depth(frame, frame.visible.opaque)


def add_depth(frame: FrameContext, draw_list: DrawList) -> None:
    with device.drawing_into(frame.targets.opaque_depth, depth=frame.targets.depth_buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        frame.draw(draw_list, _DEPTH, {})
