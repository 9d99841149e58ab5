"""Glass, in two steps: note the nearest surface at each pixel, then trace each pixel once.

Tracing while the mesh is drawn would repeat the work for every triangle that touches a pixel.
"""

from collections.abc import Sequence
from typing import Any

from ...shaders import program
from .. import device
from ..queue import Queue, Run
from ..shot import Shot

# In the order of glass_front.frag.glsl's outputs.
_INPUTS = ("normal", "base", "emission", "factors")


def prepare(shot: Shot) -> None:
    canvas = shot.canvas
    device.copy(canvas("color"), canvas("backdrop"))
    with device.drawing_into(canvas("backdrop"), depth=canvas("spare_depth_buffer")):
        device.bound().clear(depth=1.0)


def renew_backdrop(shot: Shot) -> None:
    device.copy(shot.canvas("color"), shot.canvas("backdrop"), area=shot.transparent_area)


def draw(
    shot: Shot, queue: Queue, runs: Sequence[Run], uniforms: dict[str, Any], blend: str
) -> None:
    """The `runs` share their bindings and their probe."""
    canvas, buffer = shot.canvas, shot.canvas("spare_depth_buffer")
    front = {"front_position": canvas("front_position")}
    front |= {f"front_{name}": canvas("front_inputs", n) for n, name in enumerate(_INPUTS)}
    with device.drawing_into(*front.values(), depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        queue.draw(queue.program("glass_front").use(**uniforms), runs)
    with device.drawing_into(canvas("color"), depth=buffer):
        glass = program("screen", "glass").use(
            **uniforms,
            **front,
            **shot.probes_or_sky[runs[0].probe],
            page=runs[0].bindings["page"],
            queue=queue.entries,
            instances=shot.cast.snapshot.instances.texture,
            triangles=shot.cast.forest[0],
            backdrop=canvas("backdrop"),
        )
        # At the far plane, this passes only where glass was noted, and wipes its depth again.
        device.fill(glass, blend, "GREATER", depth_write=True, area=shot.transparent_area)
