"""The picture of the unfolded cube."""

from typing import TYPE_CHECKING
from weakref import ref

import bpy.utils.previews

from ..cubemap.layouts.grids import FACE_NAMES, GRIDS

if TYPE_CHECKING:
    from ..cubemap.arrays import Floats
    from ..files.importing.sky import Sky

_CELL = 64

_previews: bpy.utils.previews.ImagePreviewCollection | None = None
_pictured: "ref[Sky] | None" = None


def icon_of(sky: "Sky") -> int:
    """A horizontal cross of the faces as the sky's files have them."""
    global _previews, _pictured
    if _previews is None:
        _previews = bpy.utils.previews.new()
    if _pictured is None or _pictured() is not sky:
        _previews.clear()
        _pictured, preview = ref(sky), _previews.new("cross")
        preview.image_size = 4 * _CELL, 3 * _CELL
        preview.image_pixels_float.foreach_set(_cross(sky))  # type: ignore[attr-defined]
    return int(_previews["cross"].icon_id)


def _cross(sky: "Sky") -> "Floats":
    import numpy as np

    from ..cubemap import Cubemap
    from ..cubemap.color import linear_to_srgb
    from ..cubemap.orientation_sky import labelled

    step = max(sky.cubemap.size // (4 * _CELL), 1)
    small = Cubemap(sky.cubemap.pixels[:, ::step, ::step]).resized(_CELL)
    faces = np.array(list(map(labelled, small.in_frame(sky.frame).clip(0, 1), FACE_NAMES)))
    cross = GRIDS["hcross"]
    pixels = np.dstack([linear_to_srgb(cross.pack(faces)), cross.pack(faces * 0 + 1)[..., 0]])
    return pixels[::-1].astype(np.float32).ravel()


def release() -> None:
    global _previews, _pictured
    if _previews is not None:
        bpy.utils.previews.remove(_previews)
    _previews = _pictured = None
