"""Views of what will go wrong in an engine. Each takes the place of the whole frame."""

from ...shaders import Feature, Shader, Uniforms
from .. import device
from ..device.render_targets import SKY_DEPTH
from ..materials.material import Needs
from ..scene.draw_list import MESH_VERTEX, MeshPass
from ..state.effects import Inspection
from ..state.frame_context import FrameContext
from .transparent import count_overdraw

_SURFACES = Shader("passes/inspection/surfaces", Feature.EFFECTS, MESH_VERTEX)
_Z_FIGHTING = Shader("passes/inspection/z_fighting", Feature.EFFECTS, MESH_VERTEX)
_HEAT_MAP = Shader("passes/inspection/heat_map", Feature.EFFECTS)


def draw(frame: FrameContext, inspection: Inspection) -> None:
    targets = frame.targets
    color, depth, buffer = targets.color, targets.opaque_depth, targets.depth_buffer
    uniforms: Uniforms = {
        "view": frame.view.block,
        "range": inspection.range,
        "cull": inspection.cull,
    }
    needs = Needs.MIP_LEVEL if inspection.kind == "MIP_LEVEL" else Needs.ALPHA
    background = 1.0 if inspection.kind in ("DEPTH", "DEPTH_BUFFER") else 0.0
    device.clear(color, (background, background, background, 0))
    device.clear(depth, SKY_DEPTH, buffer)
    with device.drawing_into(color, depth, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        for draw_list in (
            (frame.visible.opaque,) if inspection.kind == "OVERDRAW" else frame.visible.everything
        ):
            frame.draw(draw_list, MeshPass(_SURFACES, needs, (inspection.kind,)), uniforms)

    if inspection.kind == "OVERDRAW":
        count_overdraw(frame)
    elif inspection.kind == "Z_FIGHTING":
        device.clear(targets.overdraw)
        with device.drawing_into(targets.overdraw):
            device.set_state("ADDITIVE_PREMULT")
            for draw_list in frame.visible.everything:
                frame.draw(
                    draw_list, MeshPass(_Z_FIGHTING, Needs.ALPHA), uniforms | {"nearest": depth}
                )
    else:
        return
    with device.drawing_into(color):
        counts = _HEAT_MAP.program(inspection.kind).use(counts=targets.overdraw)
        device.fill(counts, "ALPHA_PREMULT")
