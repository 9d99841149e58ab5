"""One picture file to and from an array of linear Rec.709 RGB, top row first."""

import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import bpy
import numpy as np

from ...blender_types import required
from ...cubemap import CubemapError
from ...cubemap.arrays import Floats, Pixels, bands, copy_pixels
from ...cubemap.color import as_linear, linear_to_bytes, make_finite, rgbm_to_linear
from ...cubemap.containers.picture_headers import stated_size
from ...cubemap.errors import about
from ...cubemap.limits import check_size
from ..formats import FORMATS
from ..working_space import to_rec709
from . import openimageio

JPEG_QUALITY = 95


@contextmanager
def mapped(path: Path) -> Iterator[mmap.mmap]:
    """A file's bytes, read only as they are touched. Errors inside the block get its name."""
    with about(path):
        if not path.is_file():
            raise CubemapError("No such file")
        if path.stat().st_size == 0:
            raise CubemapError("The file is empty")
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            yield data


def read_picture(path: Path) -> Floats:
    return as_linear(read_pixels(path))


def read_pixels(path: Path, rgbm: str | None = None, one_of: int = 1) -> Pixels:
    """A picture's RGB. A fourth channel counts only as `rgbm`: in a sky it is rarely opacity."""
    with mapped(path) as data:
        pixels: Pixels | None = None
        if size := stated_size(data, path.suffix.lower()):
            check_size(*size, one_of)
            if size[0] * size[1] >= openimageio.GIANT_PIXELS:
                pixels = openimageio.read_floats(path)
            if pixels is None and not rgbm:
                pixels = openimageio.read_bytes(path)
        return _read_by_blender(path, rgbm) if pixels is None else pixels


def decoded(path: Path, rgbm: str | None = None) -> Floats:
    """A picture as Blender's own loader reads it, with no check of its header."""
    return as_linear(_read_by_blender(path, rgbm))


def _read_by_blender(path: Path, rgbm: str | None) -> Pixels:
    with _loaded(path) as image:
        width, height = image.size
        pixels = np.empty((height, width, image.channels), np.float32)
        image.pixels.foreach_get(pixels.ravel())  # type: ignore[attr-defined]
        is_float, is_data = image.is_float, required(image.colorspace_settings).is_data
    stored = pixels if pixels.shape[2] >= 3 else pixels[..., :1].repeat(3, axis=2)
    colours = np.empty((height, width, 3), np.float32 if is_float or rgbm else np.uint8)
    for rows in bands(height, width):
        band = colours[::-1][rows]
        if is_float:
            make_finite(copy_pixels(stored[rows, :, :3], band))
        elif rgbm:
            band[:] = rgbm_to_linear(stored[rows], rgbm)
        else:  # Blender has divided its bytes by 255. The half is room for its rounding.
            encoded = (stored[rows] * np.float32(255.5)).astype(np.uint8)
            for channel in range(3):
                band[..., channel] = encoded[..., channel]
    return to_rec709(colours) if is_float and not is_data else colours


@contextmanager
def _loaded(path: Path) -> Iterator[bpy.types.Image]:
    try:
        image = bpy.data.images.load(str(path.absolute()))
    except RuntimeError as error:
        raise CubemapError("Blender cannot open the file") from error
    with _removed_afterwards(image):
        image.alpha_mode = "CHANNEL_PACKED"
        if 0 in image.size[:]:
            raise CubemapError("Damaged, or not a picture that Blender reads")
        yield image


def write_picture(path: Path, colours: Floats, format_key: str, dither: bool = False) -> None:
    """Saves linear colours, with premultiplied alpha if any. 8 bits are plain sRGB, clipped."""
    picture_format = FORMATS[format_key]
    if not picture_format.is_float:
        light, alpha = colours[..., :3], colours[..., 3:]
        straight = light / np.maximum(alpha, 1e-6) if alpha.size else light
        colours = np.dstack([linear_to_bytes(straight, dither) / np.float32(255), alpha])
    # As data, the numbers reach the file without passing through colour management.
    with image_of(colours, is_float=picture_format.is_float, is_data=True) as image:
        image.file_format = picture_format.blender_name  # type: ignore[assignment]
        try:
            image.save(filepath=str(path), quality=JPEG_QUALITY if format_key == "jpg" else 15)
        except RuntimeError as error:
            raise OSError("Blender could not save the picture; is the disk full?") from error


@contextmanager
def image_of(colours: Floats, is_float: bool, is_data: bool) -> Iterator[bpy.types.Image]:
    """A temporary image datablock with these colours."""
    height, width, channels = colours.shape
    pixels = np.ones((height, width, 4), np.float32)
    pixels[::-1, :, :channels] = colours
    image = bpy.data.images.new(
        "Cubemap", width, height, alpha=channels == 4, float_buffer=is_float, is_data=is_data
    )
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
