"""Textures for the images of which Blender gives Python only a part: UDIM tiles and sequences."""

import re
import tempfile
from contextlib import AbstractContextManager
from functools import lru_cache
from math import sqrt
from pathlib import Path
from typing import NamedTuple, cast

import bpy
import gpu
import numpy as np
from gpu.types import GPUTexture

from ...blender_types import required
from ...files.paths import real_path
from ...shaders import Feature, Shader
from .. import device

# Of all the tiles of one image, which then take 270 MB.
_MOST_TEXELS, _LONGEST_SIDE = 1 << 25, 16384
_FIRST_TILE, _TILES_IN_A_ROW = 1001, 10
_SCALE = Shader("device/scale", Feature.MATERIALS)


class ImageFile(NamedTuple):
    """One tile or frame."""

    column: int
    row: int
    path: Path
    # When it was written, or the size of its packed copy.
    version: int


class ImageFiles(NamedTuple):
    """The files that make one texture, side by side, and how Blender is to read them."""

    files: tuple[ImageFile, ...]
    color_space: str
    alpha_mode: str

    @classmethod
    def of(cls, image: bpy.types.Image, user: bpy.types.ImageUser, frame: int) -> "ImageFiles":
        """Returns those of a tiled image, or of a sequence at a frame, that are there."""
        pattern = real_path(image.filepath, image.library)
        if image.source == "SEQUENCE":
            places = [(0, 0, _numbered(pattern, _frame_of(user, frame)))]
        else:
            places = [_tile(pattern, tile.number) for tile in image.tiles]
        packed = _packed_files(image)
        found = tuple(
            ImageFile(
                x, y, path, packed[x, y].size if (x, y) in packed else path.stat().st_mtime_ns
            )
            for x, y, path in places
            if (x, y) in packed or path.is_file()
        )
        return cls(found, required(image.colorspace_settings).name, image.alpha_mode)

    @property
    def first(self) -> tuple[int, int]:
        """The lowest column and row."""
        return min(each.column for each in self.files), min(each.row for each in self.files)

    @property
    def span(self) -> tuple[int, int]:
        """How many columns and rows there are from the first to the last."""
        columns, rows = (np.ptp([each[axis] for each in self.files]) + 1 for axis in (0, 1))
        return int(columns), int(rows)


def _frame_of(user: bpy.types.ImageUser, frame: int) -> int:
    count, number = user.frame_duration, frame - user.frame_start + 1
    if count and user.use_cyclic:
        number = (number - 1) % count + 1
    return min(max(number, 0), count) + user.frame_offset if count else 0


def _numbered(path: Path, number: int) -> Path:
    return path.with_stem(re.sub(r"\d+(?=\D*$)", lambda old: f"{number:0{len(old[0])}}", path.stem))


def _place_of(number: int) -> tuple[int, int]:
    row, column = divmod(number - _FIRST_TILE, _TILES_IN_A_ROW)
    return column, row


def _tile(pattern: Path, number: int) -> tuple[int, int, Path]:
    column, row = _place_of(number)
    name = pattern.name.replace("<UDIM>", str(number))
    return column, row, pattern.with_name(name.replace("<UVTILE>", f"u{column + 1}_v{row + 1}"))


def _packed_files(image: bpy.types.Image) -> dict[tuple[int, int], bpy.types.PackedFile]:
    return {_place_of(each.tile_number): required(each.packed_file) for each in image.packed_files}


@lru_cache(maxsize=32)
def texture_of_files(wanted: ImageFiles, image_name: str) -> GPUTexture:
    """Has Blender decode each file, outside the user's data, and draws it into its place."""
    image = bpy.data.images.get(image_name)
    packed: dict[tuple[int, int], bpy.types.PackedFile] = _packed_files(image) if image else {}
    texture = None
    outside = cast(AbstractContextManager[bpy.types.BlendData], bpy.data.temp_data())
    with outside as data, tempfile.TemporaryDirectory() as scratch:
        for column, row, path, _ in wanted.files:
            if (column, row) in packed:
                path = Path(scratch, f"{column}_{row}{path.suffix}")
                path.write_bytes(cast(bytes, packed[column, row].data))
            part = data.images.load(str(path))
            required(part.colorspace_settings).name = wanted.color_space  # type: ignore[assignment]
            part.alpha_mode = wanted.alpha_mode  # type: ignore[assignment]
            picture = gpu.texture.from_image(part)
            texture = texture or _room_for(wanted.span, picture)
            size = np.array((texture.width, texture.height)) // wanted.span
            with device.drawing_into(texture):
                corner = size * np.subtract((column, row), wanted.first)
                gpu.state.viewport_set(*corner.tolist(), *size.tolist())
                place = [*corner.tolist(), *size.tolist()]
                device.fill(_SCALE.program().use(picture=picture, place=place))
    return required(texture)


def _room_for(span: tuple[int, int], tile: GPUTexture) -> GPUTexture:
    """Returns a texture for tiles like this one. Where none lies it is magenta, as in Cycles."""
    whole = np.multiply(span, (tile.width, tile.height))
    scale = min(1, sqrt(_MOST_TEXELS / whole.prod()), _LONGEST_SIDE / whole.max())
    width, height = (np.maximum(whole * scale // span, 1) * span).astype(int).tolist()
    texture = device.empty_texture((width, height), "RGBA16F")
    device.clear(texture, (1, 0, 1, 1))
    return texture
