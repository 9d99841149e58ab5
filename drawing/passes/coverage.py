"""The coverage mask: which of the pixels that Blender has drawn we draw again."""

from dataclasses import replace
from itertools import product

from ...shaders import Feature, Shader
from .. import device
from ..scene.draw_list import MESH_VERTEX
from ..state.frame_context import FrameContext

_REACH = 2  # pixels, as in viewport/surfaces.frag.glsl

_MASK = Shader("passes/coverage/mask", Feature.DRAWING, MESH_VERTEX)


def rect(frame: FrameContext) -> device.Rect:
    if frame.settings.inspection:
        return device.FULL_SCREEN
    return frame.rect_of(
        frame.visible.items if frame.relights_all else frame.visible.redrawn, _REACH
    )


def draw(frame: FrameContext) -> None:
    mask, buffer = frame.targets.coverage_mask, frame.targets.spare_depth_buffer
    device.clear(mask, depth=buffer)
    with device.drawing_into(mask, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        program = _MASK.program("HONOUR_IN_FRONT")
        views = [frame.view]
        if any(frame.view.wind):  # Blender has drawn foliage at rest: that place is ours too.
            views.append(replace(frame.view, wind=(0, 0, 0)))
        for view, draw_list in product(views, frame.visible.everything):
            draw_list.draw(program.use(view=view.block, redraws_all=int(frame.relights_all)))
