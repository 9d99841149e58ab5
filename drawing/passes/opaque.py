"""Opaque and cut-out surfaces."""

from ...shaders import program
from .. import device
from ..canvas import NOTHING
from ..shot import Shot


def draw(shot: Shot) -> None:
    canvas, unused = shot.canvas, device.placeholder()
    depth, buffer = canvas("opaque_depth"), canvas("depth_buffer")
    device.clear(depth, NOTHING, buffer)
    with device.drawing_into(canvas("color"), depth, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        surface = program("mesh", "surface", "OPAQUE")
        surface.use(**shot.uniforms, opaque_depth=unused, layer=unused, within=0)
        shot.cast.opaque.draw(surface, probes=shot.probes_or_sky)


def draw_depth_only(shot: Shot) -> None:
    depth, buffer = shot.canvas("opaque_depth"), shot.canvas("depth_buffer")
    device.clear(depth, NOTHING, buffer)
    with device.drawing_into(depth, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        shot.cast.opaque.draw(program("mesh", "depth").use(view=shot.view.block))
