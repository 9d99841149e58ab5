"""Opaque and cut-out surfaces."""

from .. import device
from ..device.render_targets import SKY_DEPTH
from ..frame import Frame, Pass, Quality
from ..light.maps import DEPTH
from ..materials.material import Needs
from ..programs import Feature, Uniforms
from ..scene.draw_list import DrawCall, DrawList, MeshPass
from ..scene.reflections import Reflection
from .outlines import outline_rect

_SHADE = MeshPass(
    "passes/opaque/shade", Feature.MATERIALS, Needs.EVERYTHING, ("OPAQUE",), is_lit=True
)
_PREPASS = DEPTH._replace(needs=Needs.CONSTANTS, defines=("PREPASS",))
# With more than this, drawing them twice costs more than shading what is hidden.
_MOST_PREPASS_TRIANGLES = 1_000_000


class Opaque(Pass):
    def draw(self, frame: Frame) -> device.Steps:
        targets = frame.targets
        device.clear(targets.opaque_depth, SKY_DEPTH, targets.depth_buffer)
        if frame.has_shadows and frame.quality is not Quality.PROBE:  # Which has few pixels.
            _draw_prepass(frame)
        if frame.is_shaded:
            _shade(frame)
        elif not frame.has_surfaces and frame.outlines:
            near_outlines = frame.view.cropped(*frame.view.pixels_of(outline_rect(frame)))
            draw_list = frame.opaque.draw_list
            add_depth(frame, draw_list, draw_list.calls_in(near_outlines))
        yield


def _shade(frame: Frame) -> None:
    targets, prepass_depth = frame.targets, None
    has_live_probes = any(key.reflection == Reflection.TRACED for key in frame.reflections)
    if has_live_probes and frame.quality is not Quality.PROBE:
        device.copy(targets.opaque_depth, prepass_depth := targets.take("R32F"))
    uniforms: Uniforms = {"prepass_depth": prepass_depth or device.placeholder()}
    with device.drawing_into(*targets.color, targets.opaque_depth, depth=targets.depth_buffer):
        frame.draw(frame.opaque.draw_list, _SHADE, uniforms)
    targets.give_back(prepass_depth)


def _draw_prepass(frame: Frame) -> None:
    """Fills the depth buffer first, so that hidden surfaces do not look up their light."""
    draw_list = frame.opaque.draw_list
    calls = draw_list.calls_in(frame.view)
    whole = [call for call in calls if "alpha" not in draw_list.material_of(call).varying]
    if sum(call.triangles for call in whole) <= _MOST_PREPASS_TRIANGLES:
        add_depth(frame, draw_list, whole, _PREPASS)


def add_depth(
    frame: Frame, drawn: DrawList, calls: list[DrawCall] | None = None, mesh_pass: MeshPass = DEPTH
) -> None:
    """Draws a list into the opaque depth alone."""
    with device.drawing_into(frame.targets.opaque_depth, depth=frame.targets.depth_buffer):
        frame.draw(drawn, mesh_pass, {}, calls)
