"""Opaque and cut-out surfaces."""

from .. import device
from ..canvas import NOTHING
from ..shot import Shot


def draw(shot: Shot) -> None:
    canvas, queue = shot.canvas, shot.cast.opaque
    depth, buffer = canvas("opaque_depth"), canvas("depth_buffer")
    device.clear(depth, NOTHING, buffer)
    with device.drawing_into(canvas("color"), depth, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        surface = queue.program("surface", "OPAQUE").use(**shot.uniforms)
        queue.draw(surface, probes=shot.probes_or_sky)


def draw_depth_only(shot: Shot) -> None:
    depth, buffer = shot.canvas("opaque_depth"), shot.canvas("depth_buffer")
    device.clear(depth, NOTHING, buffer)
    with device.drawing_into(depth, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        queue = shot.cast.opaque
        queue.draw(queue.program("depth").use(view=shot.view.block))
