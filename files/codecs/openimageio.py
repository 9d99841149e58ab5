"""Reading straight into an array, with the OpenImageIO that most builds of Blender bundle.

Blender's own loader hands Python nothing but float RGBA: five times a JPEG's bytes, and on top of
its own copy of a giant panorama. None stands for a file that is better left to Blender.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import bpy

from ...cubemap import CubemapError
from ...cubemap.arrays import Bytes, Floats, Pixels, bands
from ...cubemap.color import make_finite, srgb_to_linear
from ...cubemap.limits import check_size

if TYPE_CHECKING:
    from OpenImageIO import ImageInput, ImageSpec  # type: ignore[import-not-found]

GIANT_PIXELS = 8192 * 4096

# What can say that an EXR is not Rec.709.
_COLOR_TAGS = ("chromaticities", "acesImageContainerFlag")
_UNCONVERTED_SPACES = (None, "data", "lin_rec709_scene")


def read_bytes(path: Path) -> Bytes | None:
    with _opened(path, (".jpg", ".jpeg", ".png")) as file:
        if file is None:
            return None
        spec = file.spec()
        is_rgb = spec.format == "uint8" and not spec.getattribute("jpeg:ColorSpace")
        return file.read_image(0, 0, 0, min(spec.nchannels, 4), "uint8") if is_rgb else None


def read_floats(path: Path) -> Floats | None:
    with _opened(path, (".exr", ".hdr")) as file:
        if file is None or _may_need_converting(file.spec()) or _has_holes(file):
            return None
        colours = file.read_image(0, 0, 0, 3, "float")
    if colours is None:
        raise CubemapError("The picture is damaged")
    for rows in bands(*colours.shape[:2]):
        make_finite(colours[rows])
    return colours


def read_unusual(path: Path, one_of: int) -> Pixels | None:
    """Reads an AVIF, HEIF or JPEG XL picture as sRGB, if this build has a decoder for it."""
    with _opened(path, (".avif", ".heic", ".heif", ".jxl")) as file:
        if file is None:
            return None
        spec = file.spec()
        check_size(spec.width, spec.height, one_of)
        if spec.format == "uint8":
            return file.read_image(0, 0, 0, min(spec.nchannels, 4), "uint8")
        colours = file.read_image(0, 0, 0, 3, "float")
        is_encoded = colours is not None and spec.format == "uint16"
        return srgb_to_linear(colours) if is_encoded else colours


def write_jpeg(path: Path, texels: Bytes, quality: int) -> bool:
    """Writes colour at full resolution, which Blender does not. Returns whether it could."""
    library = _library()
    file = library.ImageOutput.create(str(path)) if library else None
    if not (library and file):
        return False
    spec = library.ImageSpec(texels.shape[1], texels.shape[0], 3, "uint8")
    spec.attribute("compression", f"jpeg:{quality}")
    spec.attribute("jpeg:subsampling", "4:4:4")
    is_written = file.open(str(path), spec) and file.write_image(texels.copy())
    return bool(file.close() and is_written)


def _has_holes(file: "ImageInput") -> bool:
    """Whether it has an alpha that is not 1 throughout."""
    channel = file.spec().alpha_channel
    alpha = file.read_image(0, 0, channel, channel + 1, "uint8") if channel >= 0 else None
    return alpha is not None and alpha.min() < 255


def _may_need_converting(spec: "ImageSpec") -> bool:
    is_tagged = any(spec.getattribute(tag) for tag in _COLOR_TAGS)
    return is_tagged or spec.getattribute("colorInteropID") not in _UNCONVERTED_SPACES


@contextmanager
def _opened(path: Path, suffixes: tuple[str, ...]) -> Iterator["ImageInput | None"]:
    """The open file, or None unless it begins with the channels R, G and B."""
    library, file = _library() if path.suffix.lower() in suffixes else None, None
    try:
        if library:
            hints = library.ImageSpec()
            hints.attribute("oiio:UnassociatedAlpha", 1)
            file = library.ImageInput.open(str(path), hints)
        yield file if file and tuple(file.spec().channelnames[:3]) == ("R", "G", "B") else None
    finally:
        # An error that nobody has asked for is printed on exit.
        for source in filter(None, (library, file)):
            source.geterror()
        if file:
            file.close()


def _library() -> ModuleType | None:
    getattr(bpy.utils, "expose_bundled_modules", lambda: None)()  # The wheel hides them.
    try:
        import OpenImageIO
    except ImportError:
        return None
    return OpenImageIO
