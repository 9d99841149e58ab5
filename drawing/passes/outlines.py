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
from ..programs import Feature, Shader
from ..scene.draw_list import MESH_VERTEX, DrawList, MeshPass
from ..scene.item_set import ItemSet

_MASK = MeshPass(Shader("passes/outlines/mask", Feature.OUTLINES, MESH_VERTEX), Needs.ALPHA)
_COVER = MeshPass(Shader("passes/outlines/cover", Feature.OUTLINES, MESH_VERTEX), Needs.ALPHA)
_ROWS = Shader("passes/outlines/rows", Feature.OUTLINES)
_COLUMNS = Shader("passes/outlines/columns", Feature.OUTLINES)


class _Marks(NamedTuple):
    scale: float
    draw_list: DrawList
    styles: GPUTexture


class Outlines(Pass):
    """Draws premultiplied outlines into `frame.outlines`."""

    def __init__(self) -> None:
        self._marks: WeakKeyDictionary[ItemSet, _Marks] = WeakKeyDictionary()

    def draw(self, frame: Frame) -> device.Steps:
        if frame.outlines is None:
            return
        targets, settings, outlined = frame.targets, frame.settings, frame.visible.outlined
        marks, reach = self._marks_of(outlined, settings.pixel_scale), _reach(frame)
        with targets.borrowed("RG32F", "RGBA16F", "R8") as (mask, offsets, transmittance):
            device.clear(mask, depth=targets.depth_buffer)
            with device.drawing_into(mask, depth=targets.depth_buffer):
                device.set_state(depth_test="LESS_EQUAL", depth_write=True)
                frame.draw(marks.draw_list, _MASK, {})
            _draw_cover(frame, mask, transmittance)
            with device.drawing_into(offsets):
                rows = _ROWS.program().use(mask=mask, styles=marks.styles, reach=reach)
                device.fill(rows, rect=frame.rect_of(outlined, 2 * reach + 1), fetches=4 * reach)
            device.clear(frame.outlines)
            with device.drawing_into(frame.outlines):
                columns = _COLUMNS.program().use(
                    view=frame.view.block,
                    mask=mask,
                    offsets=offsets,
                    opaque_depth=targets.opaque_depth,
                    transmittance=transmittance,
                    styles=marks.styles,
                    reach=reach,
                    glow=int(settings.outline_glow),
                    hidden=settings.outline_hidden_opacity,
                )
                device.fill(columns, rect=outline_rect(frame), fetches=10 * reach)
        yield

    def _marks_of(self, outlined: ItemSet, scale: float) -> _Marks:
        if outlined not in self._marks or self._marks[outlined].scale != scale:
            owners, which = np.unique(outlined.items["owner"], return_inverse=True)
            styles = [outlined.snapshot.outlines[uid] for uid in owners.tolist()]
            rows = {style: row for row, style in enumerate(dict.fromkeys(styles), start=1)}
            groups = {style.group: row for style, row in rows.items()}
            texels = [((groups[s.group], s.width * scale, 0, 0), (*s.color, 1)) for s in rows]
            extras = np.array([rows[style] for style in styles])[which]
            self._marks[outlined] = _Marks(
                scale,
                DrawList.unordered(outlined.snapshot, outlined.items, extras),
                device.table(np.vstack([np.zeros((1, 2, 4)), texels])),
            )
        return self._marks[outlined]


def outline_rect(frame: Frame) -> device.Rect:
    """Returns the part of the picture that outlines can reach."""
    return frame.rect_of(frame.visible.outlined, _reach(frame))


def _reach(frame: Frame) -> int:
    widest = max(style.width for style in frame.visible.snapshot.outlines.values())
    return ceil(widest * frame.settings.pixel_scale)


def _draw_cover(frame: Frame, mask: GPUTexture, transmittance: GPUTexture) -> None:
    """Draws how much of each marked pixel shows through the transparent surfaces before it."""
    device.clear(transmittance, 1.0)
    if len(frame.transparent) and frame.settings.outline_hidden_opacity < 1:
        with device.drawing_into(transmittance):
            device.set_state("MULTIPLY")
            frame.draw(frame.transparent.draw_list, _COVER, {"mask": mask})
