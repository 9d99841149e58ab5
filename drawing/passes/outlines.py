"""Outlines: mark the objects' pixels, then paint what lies within the width outside them.

The distance to the nearest mark is found along rows and then along columns, so the cost grows with
the width and not with its square.
"""

from math import ceil
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from gpu.types import GPUTexture

from .. import device
from ..frame import Frame, Pass
from ..materials.material import Needs
from ..programs import Feature, Shader, Uniforms
from ..scene.draw_list import DrawList, MeshPass
from ..scene.item_set import ItemSet

_MASK = MeshPass("passes/outlines/mask", Feature.OUTLINES, Needs.ALPHA)
_COVER = MeshPass("passes/outlines/cover", Feature.OUTLINES, Needs.ALPHA, blend="MULTIPLY")
_ROWS = Shader("passes/outlines/rows", Feature.OUTLINES)
_COLUMNS = Shader("passes/outlines/columns", Feature.OUTLINES)
_FOLDS = Shader("passes/outlines/folds", Feature.OUTLINES)
# An inner line's width over the outline's, as an inker would draw them.
_INNER_SHARE = 0.6


class _Marks(NamedTuple):
    scale: float
    draw_list: DrawList
    styles: GPUTexture
    # The same, with how far inner lines reach to either side of their marks.
    inner_styles: GPUTexture


class Outlines(Pass):
    """Draws premultiplied outlines into `frame.outlines`."""

    def __init__(self) -> None:
        self._marks: WeakKeyDictionary[ItemSet, _Marks] = WeakKeyDictionary()

    def draw(self, frame: Frame) -> device.Steps:
        if frame.outlines is None:
            return
        targets, settings = frame.targets, frame.settings
        marks = self._marks_of(frame.visible.outlined, settings.pixel_scale)
        mask_format = "RGBA32F" if settings.outline_inner else "RG32F"
        with targets.borrowed(mask_format, "R8") as (mask, transmittance):
            device.clear(mask, depth=targets.depth_buffer)
            with device.drawing_into(mask, depth=targets.depth_buffer):
                frame.draw(marks.draw_list, _MASK, {})
            # How much of each marked pixel shows through the transparent surfaces before it.
            device.clear(transmittance, 1.0)
            if len(frame.transparent) and settings.outline_hidden_opacity < 1:
                with device.drawing_into(transmittance):
                    frame.draw(frame.transparent.draw_list, _COVER, {"mask": mask})
            device.clear(frame.outlines)
            shared: Uniforms = {"mask": mask, "styles": marks.styles, "view": frame.view.block}
            shared |= {"transmittance": transmittance, "glow": int(settings.outline_glow)}
            _paint(frame, frame.outlines, shared | {"is_inner": 0}, _reach(frame))
            if settings.outline_inner:
                with targets.borrowed("RG32F") as (folds,):
                    rect = frame.rect_of(frame.visible.outlined, 3 * _reach(frame) + 1)
                    device.fill(_FOLDS.use(**shared), rect=rect, into=folds)
                    shared |= {"mask": folds, "styles": marks.inner_styles, "glow": 0}
                    _paint(frame, frame.outlines, shared | {"is_inner": 1}, _reach(frame) // 2 + 1)
        yield

    def _marks_of(self, outlined: ItemSet, scale: float) -> _Marks:
        if outlined not in self._marks or self._marks[outlined].scale != scale:
            owners, which = np.unique(outlined.items["owner"], return_inverse=True)
            styles = [outlined.snapshot.outlines[uid] for uid in owners.tolist()]
            rows = {style: row for row, style in enumerate(dict.fromkeys(styles), start=1)}
            groups = {style.group: row for style, row in rows.items()}
            texels = [((groups[s.group], s.width * scale, 0, 0), (*s.color, 1)) for s in rows]
            extras = np.array([rows[style] for style in styles])[which]
            outer = np.vstack([np.zeros((1, 2, 4)), texels])
            inner = outer.copy()
            inner[:, 0, 1] = (_INNER_SHARE * outer[:, 0, 1] - 1) / 2
            draw_list = DrawList.unordered(outlined.snapshot, outlined.items, extras)
            self._marks[outlined] = _Marks(scale, draw_list, *map(device.table, (outer, inner)))
        return self._marks[outlined]


def _paint(frame: Frame, outlines: GPUTexture, uniforms: Uniforms, reach: int) -> None:
    """Blends in what lies within each style's width of the marks."""
    targets, hidden = frame.targets, frame.settings.outline_hidden_opacity
    with targets.borrowed("RGBA16F") as (offsets,):
        rect = frame.rect_of(frame.visible.outlined, 2 * _reach(frame) + 1)
        device.fill(_ROWS.use(**uniforms, reach=reach), rect=rect, fetches=4 * reach, into=offsets)
        with device.drawing_into(outlines):
            columns = _COLUMNS.use(**uniforms, offsets=offsets, reach=reach)
            columns.use(opaque_depth=targets.opaque_depth, hidden=hidden)
            device.fill(columns, "ALPHA_PREMULT", rect=outline_rect(frame), fetches=10 * reach)


def outline_rect(frame: Frame) -> device.Rect:
    """Returns the part of the picture that outlines can reach."""
    return frame.rect_of(frame.visible.outlined, _reach(frame))


def _reach(frame: Frame) -> int:
    widest = max(style.width for style in frame.visible.snapshot.outlines.values())
    return ceil(widest * frame.settings.pixel_scale)
