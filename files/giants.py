"""Float pictures so large that memory counts.

Blender's own loader needs more than twice a picture's size as float RGBA, and handing the pixels
to Python as much again. The OpenImageIO that most builds bundle reads straight into one array.
"""

from pathlib import Path
from typing import Any

import bpy

from ..cubemap import CubemapError
from ..cubemap.color import make_finite
from ..cubemap.faces import Floats
from ..cubemap.resample import bands

LEAST_PIXELS = 8192 * 4096

# What can say that an EXR is not Rec.709.
_COLOR_TAGS = ("chromaticities", "acesImageContainerFlag")
_UNCONVERTED_SPACES = (None, "data", "lin_rec709_scene")


def read_giant(path: Path) -> Floats | None:
    """None for a file that is better left to Blender."""
    if path.suffix.lower() not in (".exr", ".hdr"):
        return None
    getattr(bpy.utils, "expose_bundled_modules", lambda: None)()  # The wheel hides them.
    try:
        import OpenImageIO  # type: ignore[import-not-found]
    except ImportError:
        return None
    file = OpenImageIO.ImageInput.open(str(path))
    if file is None:
        OpenImageIO.geterror()  # Or it is printed on exit.
        return None
    try:
        return _read(file) if _is_plain(file.spec()) else None
    finally:
        file.close()


def _is_plain(spec: Any) -> bool:
    is_tagged = any(spec.getattribute(tag) for tag in _COLOR_TAGS)
    is_tagged |= spec.getattribute("colorInteropID") not in _UNCONVERTED_SPACES
    return tuple(spec.channelnames[:3]) == ("R", "G", "B") and not is_tagged


def _read(file: Any) -> Floats:
    colours = file.read_image(0, 0, 0, 3, "float")
    if colours is None:
        file.geterror()
        raise CubemapError("The picture is damaged")
    for rows in bands(*colours.shape[:2]):
        make_finite(colours[rows])
    return colours
