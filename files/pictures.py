"""One picture file to and from an array of linear Rec.709 RGB, top row first."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import bpy
import numpy as np

from ..cubemap import CubemapError
from ..cubemap.color import bytes_to_linear, linear_to_srgb, make_finite
from ..cubemap.faces import Floats
from ..cubemap.resample import bands
from .formats import FORMATS
from .working_space import to_rec709

PICTURE_SUFFIXES = frozenset(
    [".png", ".jpg", ".jpeg", ".tga", ".bmp", ".tif", ".tiff", ".webp", ".exr", ".hdr", ".dds"]
)
JPEG_QUALITY = 95


def read_picture(path: Path) -> Floats:
    """A fourth channel is ignored: in a sky it is rarely opacity."""
    with _loaded(path) as image:
        width, height = image.size
        pixels = np.empty((height, width, image.channels), np.float32)
        image.pixels.foreach_get(pixels.ravel())  # type: ignore[attr-defined]
        is_float, is_data = image.is_float, image.colorspace_settings.is_data
    stored = pixels[::-1, :, :3] if pixels.shape[2] >= 3 else pixels[::-1, :, :1].repeat(3, axis=2)
    colours = np.empty((height, width, 3), np.float32)
    for rows in bands(height, width):
        if is_float:
            colours[rows] = stored[rows]
            make_finite(colours[rows])
        else:
            colours[rows] = bytes_to_linear((stored[rows] * 255 + 0.5).astype(np.uint8))
    return to_rec709(colours) if is_float and not is_data else colours


@contextmanager
def _loaded(path: Path) -> Iterator[bpy.types.Image]:
    if not path.is_file():
        raise CubemapError(f"No such file: {path}")
    if path.stat().st_size == 0:
        raise CubemapError(f"The file is empty: {path}")
    try:
        image = bpy.data.images.load(str(path.absolute()))
    except RuntimeError as error:
        raise CubemapError(f"Not allowed to read the file: {path}") from error
    with _removed_afterwards(image):
        image.alpha_mode = "CHANNEL_PACKED"
        if 0 in image.size[:]:
            raise CubemapError(f"Damaged, or not a picture that Blender reads: {path}")
        yield image


def write_picture(path: Path, colours: Floats, format_key: str) -> None:
    """8-bit formats get plain sRGB, clipped at 1."""
    picture_format = FORMATS[format_key]
    if not picture_format.is_float:
        colours = linear_to_srgb(colours)
    # As data, the numbers reach the file without passing through colour management.
    with image_of(colours, is_float=picture_format.is_float, is_data=True) as image:
        image.file_format = picture_format.blender_name  # type: ignore[assignment]
        try:
            image.save(filepath=str(path), quality=JPEG_QUALITY if format_key == "jpg" else 15)
        except RuntimeError as error:
            raise OSError("Blender could not save the picture; is the disk full?") from error


@contextmanager
def image_of(colours: Floats, is_float: bool, is_data: bool) -> Iterator[bpy.types.Image]:
    height, width = colours.shape[:2]
    pixels = np.ones((height, width, 4), np.float32)
    pixels[::-1, :, :3] = colours
    image = bpy.data.images.new("Cubemap", width, height, float_buffer=is_float, is_data=is_data)
    with _removed_afterwards(image):
        image.pixels.foreach_set(pixels.ravel())  # type: ignore[attr-defined]
        yield image


@contextmanager
def _removed_afterwards(image: bpy.types.Image) -> Iterator[None]:
    # Not `bpy.data.temp_data`, which crashes Blender 4.5 when a traceback still refers to it.
    try:
        yield
    finally:
        bpy.data.images.remove(image)
