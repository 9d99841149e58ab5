"""Outlines: mark the objects' pixels, then ink what lies within the width outside them.

The distance to the nearest mark is found along rows and then along columns, so the cost grows with
the width and not with its square.
"""

from dataclasses import dataclass
from math import ceil
from weakref import WeakKeyDictionary

import numpy as np
from gpu.types import GPUTexture

from ...shaders import program
from .. import device
from ..cast import Cast
from ..queue import Queue
from ..shot import Shot

# As in outline_mask.frag.glsl: a width and a colour's row share one number.
_WIDTH_STEPS, _WIDTH_CODES = 8, 2048


@dataclass(frozen=True)
class _Marks:
    scale: float
    queue: Queue
    colors: GPUTexture
    reach: int


_marks: WeakKeyDictionary[Cast, _Marks] = WeakKeyDictionary()


def draw(shot: Shot) -> None:
    """Into the canvas's ink. Needs the opaque depth."""
    canvas, look, marks = shot.canvas, shot.look, _marks_of(shot.cast, shot.look.pixel_scale)
    mask, offsets = canvas("outline_mask"), canvas("outline_offsets")
    device.clear(mask, depth=canvas("spare_depth_buffer"))
    with device.drawing_into(mask, depth=canvas("spare_depth_buffer")):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        marks.queue.draw(marks.queue.program("outline_mask").use(view=shot.view.block))
    with device.drawing_into(offsets):
        rows = program("screen", "outline_rows").use(mask=mask, reach=marks.reach)
        device.fill(rows, area=shot.area_of(shot.cast.outlined, 2 * marks.reach + 1))
    device.clear(canvas("ink"))
    with device.drawing_into(canvas("ink")):
        outline = program("screen", "outline").use(
            view=shot.view.block,
            mask=mask,
            offsets=offsets,
            opaque_depth=canvas("opaque_depth"),
            colors=marks.colors,
            reach=marks.reach,
            glow=int(look.outline_glow),
            hidden=look.outline_hidden_opacity,
        )
        device.fill(outline, area=area(shot))


def area(shot: Shot) -> device.Area:
    """Beyond this there is no ink."""
    return shot.area_of(shot.cast.outlined, _marks_of(shot.cast, shot.look.pixel_scale).reach)


def _marks_of(cast: Cast, scale: float) -> _Marks:
    if cast not in _marks or _marks[cast].scale != scale:
        owners, which = np.unique(cast.outlined["owner"], return_inverse=True)
        styles = [each for uid in owners if (each := cast.snapshot.residents[uid].outline)]
        colors, rows = np.unique([(*each.color, 1) for each in styles], axis=0, return_inverse=True)
        groups = np.unique([each.group for each in styles], return_inverse=True)[1] + 1
        widths = np.array([each.width for each in styles]) * scale
        codes = rows.ravel() * _WIDTH_CODES + np.rint(widths * _WIDTH_STEPS)
        queue = Queue.unordered(cast.snapshot, cast.outlined, np.stack([groups, codes], 1)[which])
        _marks[cast] = _Marks(scale, queue, device.table(colors), ceil(widths.max()))
    return _marks[cast]
