"""One picture file to and from an array of linear Rec.709 RGB, top row first."""

import errno
import mmap
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Image, Scene
from numpy.typing import NDArray

from ...blender_types import required
from ...cubemap import CubemapError
from ...cubemap.arrays import Bytes, Floats, Pixels, bands, copy_pixels
from ...cubemap.color import as_linear, linear_to_bytes, make_finite
from ...cubemap.containers import exr
from ...cubemap.containers.picture_headers import FileData, stated_size
from ...cubemap.errors import about
from ...cubemap.limits import check_size
from ..working_space import to_rec709
from . import openimageio


class PictureFormat(NamedTuple):
    """A kind of picture that Blender writes for us."""

    blender_name: str
    is_float: bool
    holds_alpha: bool
    # JPEG's and WebP's quality, and PNG's compression.
    quality: int = 15
    longest_side: int = 1 << 30


PICTURE_FORMATS = {
    "png": PictureFormat("PNG", is_float=False, holds_alpha=True),
    "jpg": PictureFormat("JPEG", is_float=False, holds_alpha=False, quality=95, longest_side=65500),
    # Quake's descendants do not all read run-length TGA.
    "tga": PictureFormat("TARGA_RAW", is_float=False, holds_alpha=True, longest_side=65535),
    "exr": PictureFormat("OPEN_EXR", is_float=True, holds_alpha=True),
    "hdr": PictureFormat("HDR", is_float=True, holds_alpha=False),
    "webp": PictureFormat("WEBP", is_float=False, holds_alpha=True, quality=92, longest_side=16383),
}


class UnreadablePictureError(CubemapError):
    """Blender has found no picture in the file."""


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


def read_picture(path: Path, with_alpha: bool = False) -> Floats:
    """Returns the RGB of any picture, or the RGBA of a float one."""
    with mapped(path) as data:
        colours, alpha = read_pixels(data, path)
    if not with_alpha:
        return as_linear(colours)
    return np.dstack([colours, np.ones(colours.shape[:2], np.float32) if alpha is None else alpha])


def read_pixels(
    data: FileData, path: Path | None, suffix: str = "", one_of: int = 1, as_stored: bool = False
) -> tuple[Pixels, NDArray | None]:
    """A picture's RGB, and any fourth channel. `path` is where `data` lies, if in a file.

    With `as_stored`, or without `path`, Blender converts no floats from their colour space.
    """
    if size := stated_size(data, suffix or (path.suffix.lower() if path else "")):
        check_size(*size, one_of)
        is_giant = size[0] * size[1] >= openimageio.GIANT_PIXELS
        direct: NDArray | None = openimageio.read_floats(path) if path and is_giant else None
        if direct is None and path:
            direct = openimageio.read_bytes(path)
        if direct is not None:
            return direct[..., :3], direct[..., 3] if direct.shape[2] > 3 else None
    try:
        return read_by_blender(path or data[:], as_stored)
    except UnreadablePictureError as error:
        # OpenImageIO may have decoders that Blender does not ask, such as AVIF's.
        if path and (direct := openimageio.read_unusual(path, one_of)) is not None:
            return direct[..., :3], direct[..., 3] if direct.shape[2] > 3 else None
        cause = "Damaged" if size else "Not a kind of picture that can be read, or damaged"
        raise UnreadablePictureError(cause) from error


def read_by_blender(source: Path | bytes, as_stored: bool = False) -> tuple[Pixels, NDArray | None]:
    """The same by Blender's own loader, with no check of the header."""
    with _loaded(source, as_stored) as image:
        width, height = image.size
        pixels = np.empty((height, width, image.channels), np.float32)
        image.pixels.foreach_get(pixels.ravel())  # type: ignore[attr-defined]
        is_float, is_data = image.is_float, required(image.colorspace_settings).is_data
    stored = pixels if pixels.shape[2] >= 3 else pixels[..., :1].repeat(3, axis=2)
    colours = np.empty((height, width, 3), np.float32 if is_float else np.uint8)
    for rows in bands(height, width):
        band = colours[::-1][rows]
        if is_float:
            make_finite(copy_pixels(stored[rows, :, :3], band))
        else:
            encoded = _as_bytes(stored[rows])
            for channel in range(3):
                band[..., channel] = encoded[..., channel]
    fourth: NDArray | None = None
    if pixels.shape[2] > 3 and pixels[..., 3].min() < 1:
        fourth = pixels[::-1, :, 3].copy() if is_float else _as_bytes(pixels[::-1, :, 3])
    return to_rec709(colours) if is_float and not is_data else colours, fourth


def _as_bytes(values: Floats) -> Bytes:
    """Blender has divided its bytes by 255. The half is room for its rounding."""
    return (values * np.float32(255.5)).astype(np.uint8)


@contextmanager
def _loaded(source: Path | bytes, as_stored: bool) -> Iterator[Image]:
    try:
        if isinstance(source, Path):
            image = bpy.data.images.load(str(source.absolute()))
        else:
            image = bpy.data.images.new("Cubemap", 1, 1)
    except RuntimeError as error:
        raise UnreadablePictureError("Blender cannot open the file") from error
    # Not `bpy.data.temp_data`, which crashes Blender 4.5 when a traceback still refers to it.
    try:
        if isinstance(source, bytes) and source:
            image.pack(data=source, data_len=len(source))  # type: ignore[arg-type]
        image.source, image.alpha_mode = "FILE", "CHANNEL_PACKED"
        if as_stored or isinstance(source, bytes):  # Only of a file does Blender find the space.
            required(image.colorspace_settings).is_data = True
        if 0 not in image.size[:]:
            yield image
        elif image.type == "MULTILAYER":
            with _first_layer(image) as path, _loaded(path, as_stored) as flat:
                yield flat
        else:
            raise UnreadablePictureError("Damaged, or not a picture that Blender reads")
    finally:
        bpy.data.images.remove(image)


@contextmanager
def _first_layer(image: Image) -> Iterator[Path]:
    """Yields a plain EXR file of a multilayer image's first layer. Python cannot get at it."""
    saver = bpy.data.scenes.new("Cubemap")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "layer.exr")
        try:
            set_image_format(saver, "OPEN_EXR", "32", "RGBA")
            saver.render.image_settings.exr_codec = "NONE"
            image.save_render(str(path), scene=saver)
        except RuntimeError as error:
            raise CubemapError("Its first layer has no Combined pass, or is damaged") from error
        finally:
            bpy.data.scenes.remove(saver)
        yield path


def set_image_format(scene: Scene, file_format: str, depth: str, channels: str = "RGB") -> None:
    """Sets the kind of picture that a scene's renders are saved as."""
    settings = scene.render.image_settings
    if hasattr(settings, "media_type"):  # From 5.0 on it limits the choice of formats.
        settings.media_type = "IMAGE"
    settings.file_format = file_format  # type: ignore[assignment]
    settings.color_mode = channels  # type: ignore[assignment]
    settings.color_depth = depth  # type: ignore[assignment]
    settings.color_management = "FOLLOW_SCENE"
    settings.views_format = "INDIVIDUAL"


def write_picture(
    path: Path, colours: Floats, format_key: str, dither: bool = False, quality: int | None = None
) -> None:
    """Saves linear colours, with premultiplied alpha if any. 8 bits are plain sRGB, clipped."""
    if not PICTURE_FORMATS[format_key].is_float:
        light, alpha = colours[..., :3], colours[..., 3:]
        straight = light / np.maximum(alpha, 1e-6) if alpha.size else light
        colours = np.dstack([linear_to_bytes(straight, dither) / np.float32(255), alpha])
    _save(path, colours, format_key, quality)


def picture_bytes(texels: Bytes, format_key: str, quality: int | None = None) -> bytes:
    """Returns an 8-bit file of these very bytes of RGB or RGBA. WebP at 100 has no loss."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, f"picture.{format_key}")
        if not (format_key == "jpg" and quality and openimageio.write_jpeg(path, texels, quality)):
            _save(path, texels / np.float32(255), format_key, quality)
        return path.read_bytes()


def check_fits(format_key: str, side: int) -> None:
    """Raises if a picture is too wide or too high for a format."""
    if side > (longest := PICTURE_FORMATS[format_key].longest_side):
        cause = f"A .{format_key} file ends at {longest} px, and this picture would have {side}"
        raise CubemapError(f"{cause}: choose a smaller size or another format")


def _save(path: Path, colours: Floats, format_key: str, quality: int | None = None) -> None:
    picture_format = PICTURE_FORMATS[format_key]
    check_fits(format_key, max(colours.shape[:2]))
    if shutil.disk_usage(path.parent).free < colours.size * (4 if picture_format.is_float else 1):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))  # Blender 5.2 would hang.
    # As data, the numbers reach the file without passing through colour management.
    with image_of(colours, picture_format.is_float, is_data=True) as image:
        image.file_format = picture_format.blender_name  # type: ignore[assignment]
        try:
            image.save(filepath=str(path), quality=quality or picture_format.quality)
        except RuntimeError as error:
            raise OSError("Blender could not save the picture; is the disk full?") from error
    if format_key == "exr" and bpy.app.version >= (5, 0, 0):  # which has tagged it as data
        path.write_bytes(exr.with_text(path.read_bytes(), b"colorInteropID", b"lin_rec709_scene"))


@contextmanager
def image_of(colours: Floats, is_float: bool, is_data: bool) -> Iterator[Image]:
    """A temporary image datablock with these colours."""
    height, width, channels = colours.shape
    pixels = np.ones((height, width, 4), np.float32)
    pixels[::-1, :, :channels] = colours
    image = bpy.data.images.new(
        "Cubemap", width, height, alpha=channels == 4, float_buffer=is_float, is_data=is_data
    )
    try:
        image.pixels.foreach_set(pixels.ravel())  # type: ignore[attr-defined]
        yield image
    finally:
        bpy.data.images.remove(image)
