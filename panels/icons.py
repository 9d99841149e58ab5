"""Small pictures of a sky for the panels: its unfolded cube, and the layouts that it could have."""

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING
from weakref import ref

import bpy.utils.previews

from ..cubemap.layouts.grids import FACE_NAMES, GRIDS

if TYPE_CHECKING:
    from ..cubemap.arrays import Floats
    from ..files.importing.sky import Choice, Sky

_CELL = 64

_previews = cache(bpy.utils.previews.new)
# What each icon was made from.
_pictured: "dict[str, ref[object]]" = {}


def cross_icon(sky: "Sky") -> int:
    """A horizontal cross of the faces as the sky's files have them."""
    return _icon("cross", sky, partial(_cross, sky))


def choice_icon(choice: "Choice") -> int:
    return _icon(choice.layout, choice.thumbnail, partial(_shown, choice.thumbnail))


def _icon(name: str, subject: object, draw: Callable[[], "Floats"]) -> int:
    if name not in _pictured or _pictured[name]() is not subject:
        if name in _previews():
            del _previews()[name]
        _pictured[name], preview, pixels = ref(subject), _previews().new(name), draw()
        preview.image_size = pixels.shape[1::-1]
        preview.image_pixels_float.foreach_set(pixels[::-1].astype("float32").ravel())  # type: ignore[attr-defined]
    return int(_previews()[name].icon_id)


def _shown(light: "Floats") -> "Floats":
    import numpy as np

    from ..cubemap.color import linear_to_srgb

    return np.dstack([linear_to_srgb(light), np.ones(light.shape[:2])])


def _cross(sky: "Sky") -> "Floats":
    import numpy as np

    from ..cubemap import Cubemap
    from ..cubemap.color import linear_to_srgb
    from ..cubemap.orientation_sky import labelled

    step = max(sky.cubemap.size // (4 * _CELL), 1)
    small = Cubemap(sky.cubemap.pixels[:, ::step, ::step]).resized(_CELL)
    faces = np.array(list(map(labelled, small.in_frame(sky.frame).clip(0, 1), FACE_NAMES)))
    cross = GRIDS["hcross"]
    return np.dstack([linear_to_srgb(cross.pack(faces)), cross.pack(faces * 0 + 1)[..., 0]])


def release() -> None:
    bpy.utils.previews.remove(_previews())
    _previews.cache_clear()
    _pictured.clear()
