"""The picture of the unfolded cube."""

from typing import Any
from weakref import ref

import bpy.utils.previews
import numpy as np

from ..cubemap import Cubemap
from ..cubemap.color import linear_to_srgb
from ..cubemap.layouts import GRIDS
from ..files.reading import Sky

_CELL = 64

_previews: Any = None
_pictured: Any = None


def icon_of(sky: Sky) -> int:
    """A horizontal cross of the faces as the sky's files have them."""
    global _previews, _pictured
    if _previews is None:
        _previews = bpy.utils.previews.new()
    if _pictured is None or _pictured() is not sky:
        _previews.clear()
        _pictured, preview = ref(sky), _previews.new("cross")
        step = max(sky.cubemap.size // (4 * _CELL), 1)
        small = Cubemap(sky.cubemap.faces[:, ::step, ::step]).resized(_CELL)
        faces, cross = small.in_frame(sky.frame), GRIDS["hcross"]
        pixels = np.dstack([linear_to_srgb(cross.pack(faces)), cross.pack(faces * 0 + 1)[..., 0]])
        preview.image_size = 4 * _CELL, 3 * _CELL
        preview.image_pixels_float.foreach_set(pixels[::-1].astype(np.float32).ravel())
    return int(_previews["cross"].icon_id)


def release() -> None:
    global _previews, _pictured
    if _previews is not None:
        bpy.utils.previews.remove(_previews)
    _previews = _pictured = None
