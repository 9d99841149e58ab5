"""Opaque and cut-out surfaces."""

from ...shaders import Feature, Shader
from .. import device
from ..device.render_targets import SKY_DEPTH
from ..frame import Frame, Pass
from ..light.maps import DEPTH
from ..materials.material import Needs
from ..scene.draw_list import MESH_VERTEX, DrawList, MeshPass

_SHADE = MeshPass(
    Shader("passes/opaque/shade", Feature.MATERIALS, MESH_VERTEX),
    Needs.EVERYTHING,
    ("OPAQUE",),
    is_lit=True,
)


class Opaque(Pass):
    def draw(self, frame: Frame) -> device.Steps:
        targets = frame.targets
        device.clear(targets.opaque_depth, SKY_DEPTH, targets.depth_buffer)
        if frame.is_shaded:
            with device.drawing_into(
                *targets.color, targets.opaque_depth, depth=targets.depth_buffer
            ):
                device.set_state(depth_test="LESS_EQUAL", depth_write=True)
                frame.draw(frame.opaque.draw_list, _SHADE, {})
        elif not frame.has_surfaces:
            add_depth(frame, frame.opaque.draw_list)
        yield


def add_depth(frame: Frame, draw_list: DrawList) -> None:
    """Draws a list into the opaque depth alone."""
    with device.drawing_into(frame.targets.opaque_depth, depth=frame.targets.depth_buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        frame.draw(draw_list, DEPTH, {})
