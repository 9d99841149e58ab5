"""Outlines: mark the objects' pixels, then paint what lies within the width outside them.

The distance to the nearest mark is found along rows and then along columns, so the cost grows with
the width and not with its square.
"""

from dataclasses import dataclass
from math import ceil
from weakref import WeakKeyDictionary

import numpy as np
from gpu.types import GPUTexture

from ...shaders import Feature, Shader
from .. import device
from ..materials.material import Needs
from ..scene.draw_list import MESH_VERTEX, DrawList, MeshPass
from ..scene.visible_set import VisibleSet
from ..state.frame_context import FrameContext

# As in mask.frag.glsl: a width and a colour's row share one number.
_WIDTH_STEPS, _WIDTH_CODES = 8, 2048

_MASK = Shader("passes/outlines/mask", Feature.OUTLINES, MESH_VERTEX)
_ROWS = Shader("passes/outlines/rows", Feature.OUTLINES)
_COLUMNS = Shader("passes/outlines/columns", Feature.OUTLINES)


@dataclass(frozen=True)
class _Marks:
    scale: float
    draw_list: DrawList
    colors: GPUTexture
    reach: int


_marks: WeakKeyDictionary[VisibleSet, _Marks] = WeakKeyDictionary()


def draw(frame: FrameContext) -> None:
    """Draws into `frame.targets.outlines`. The opaque depth must be there."""
    targets, settings, marks = (
        frame.targets,
        frame.settings,
        _marks_of(frame.visible, frame.settings.pixel_scale),
    )
    mask, offsets = targets.outline_mask, targets.outline_offsets
    device.clear(mask, depth=targets.depth_buffer)
    with device.drawing_into(mask, depth=targets.depth_buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        frame.draw(marks.draw_list, MeshPass(_MASK, Needs.ALPHA), {})
    with device.drawing_into(offsets):
        rows = _ROWS.program().use(mask=mask, reach=marks.reach)
        device.fill(
            rows,
            rect=frame.rect_of(frame.visible.outlined, 2 * marks.reach + 1),
            fetches=2 * marks.reach,
        )
    device.clear(targets.outlines)
    with device.drawing_into(targets.outlines):
        outline = _COLUMNS.program().use(
            view=frame.view.block,
            mask=mask,
            offsets=offsets,
            opaque_depth=targets.opaque_depth,
            colors=marks.colors,
            reach=marks.reach,
            glow=int(settings.outline_glow),
            hidden=settings.outline_hidden_opacity,
        )
        device.fill(outline, rect=rect(frame), fetches=6 * marks.reach)


def rect(frame: FrameContext) -> device.Rect:
    """The part of the picture that outlines can reach."""
    return frame.rect_of(
        frame.visible.outlined, _marks_of(frame.visible, frame.settings.pixel_scale).reach
    )


def _marks_of(visible: VisibleSet, scale: float) -> _Marks:
    if visible not in _marks or _marks[visible].scale != scale:
        owners, which = np.unique(visible.outlined["owner"], return_inverse=True)
        styles = [each for uid in owners if (each := visible.snapshot.objects[uid].outline)]
        colors, rows = np.unique([(*each.color, 1) for each in styles], axis=0, return_inverse=True)
        groups = np.unique([each.group for each in styles], return_inverse=True)[1] + 1
        widths = np.array([each.width for each in styles]) * scale
        codes = rows.ravel() * _WIDTH_CODES + np.rint(widths * _WIDTH_STEPS)
        draw_list = DrawList.unordered(
            visible.snapshot, visible.outlined, np.stack([groups, codes], 1)[which]
        )
        _marks[visible] = _Marks(scale, draw_list, device.table(colors), ceil(widths.max()))
    return _marks[visible]
