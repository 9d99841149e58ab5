"""Views of what will go wrong in an engine. Each takes the place of the whole frame."""

from ...shaders import program
from .. import device
from ..canvas import NOTHING
from ..shot import Shot
from .transparent import count_overdraw


def draw(shot: Shot) -> None:
    canvas, asked = shot.canvas, shot.look.inspection
    color, depth, buffer = canvas("color"), canvas("opaque_depth"), canvas("depth_buffer")
    uniforms = {"view": shot.view.block, "range": asked.range, "cull": asked.cull}
    device.clear(color, (*3 * [float(asked.kind.startswith("DEPTH"))], 0))
    device.clear(depth, NOTHING, buffer)
    with device.drawing_into(color, depth, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        for queue in (shot.cast.opaque,) if asked.kind == "OVERDRAW" else shot.cast.everything:
            queue.draw(program("mesh", "inspection", asked.kind, "IMAGES").use(**uniforms))

    if asked.kind == "OVERDRAW":
        count_overdraw(shot)
    elif asked.kind == "Z_FIGHTING":
        device.clear(canvas("overdraw"))
        with device.drawing_into(canvas("overdraw")):
            device.set_state("ADDITIVE_PREMULT")
            for queue in shot.cast.everything:
                queue.draw(queue.program("fighting").use(nearest=depth, **uniforms))
    else:
        return
    with device.drawing_into(color):
        counts = program("screen", "counts", asked.kind).use(counts=canvas("overdraw"))
        device.fill(counts, "ALPHA_PREMULT")
