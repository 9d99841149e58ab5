"""Which of the pixels that Blender has drawn are ours to draw again."""

from dataclasses import replace
from itertools import product

from ...shaders import program
from .. import device
from ..shot import Shot

_REACH = 2  # pixels, as in viewport_frame.frag.glsl


def area(shot: Shot) -> device.Area:
    if shot.look.inspection:
        return device.WHOLE
    return shot.area_of(shot.cast.items if shot.relights_all else shot.cast.ours, _REACH)


def draw(shot: Shot) -> None:
    claims, buffer = shot.canvas("claims"), shot.canvas("spare_depth_buffer")
    device.clear(claims, depth=buffer)
    with device.drawing_into(claims, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        claim = program("mesh", "claim", "HONOUR_IN_FRONT")
        # Blender has drawn foliage at rest, and we draw it swaying: both places are ours.
        views = (
            [shot.view, replace(shot.view, wind=(0, 0, 0))] if any(shot.view.wind) else [shot.view]
        )
        for view, queue in product(views, shot.cast.everything):
            queue.draw(claim.use(view=view.block, claim_all=int(shot.relights_all)))
