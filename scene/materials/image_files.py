"""The files of the images that have several: UDIM tiles and sequences."""

import re
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np

from ...blender_types import required
from ...files.paths import real_path

_FIRST_TILE, _TILES_IN_A_ROW = 1001, 10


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
            number = _frame_of(user, frame)
            stem = re.sub(r"\d+(?=\D*$)", lambda old: f"{number:0{len(old[0])}}", pattern.stem)
            places = [(0, 0, pattern.with_stem(stem))]
        else:
            places = [_tile(pattern, tile.number) for tile in image.tiles]
        packed, found = packed_files(image), []
        for x, y, path in places:
            if (x, y) in packed:
                found.append(ImageFile(x, y, path, packed[x, y].size))
            elif path.is_file():
                found.append(ImageFile(x, y, path, path.stat().st_mtime_ns))
        return cls(tuple(found), required(image.colorspace_settings).name, image.alpha_mode)

    @property
    def first(self) -> tuple[int, int]:
        """The lowest column and row."""
        return min(file.column for file in self.files), min(file.row for file in self.files)

    @property
    def span(self) -> tuple[int, int]:
        """How many columns and rows there are from the first to the last."""
        columns, rows = (np.ptp([file[axis] for file in self.files]) + 1 for axis in (0, 1))
        return int(columns), int(rows)


def _frame_of(user: bpy.types.ImageUser, frame: int) -> int:
    count, number = user.frame_duration, frame - user.frame_start + 1
    if count and user.use_cyclic:
        number = (number - 1) % count + 1
    return min(max(number, 0), count) + user.frame_offset if count else 0


def _place_of(number: int) -> tuple[int, int]:
    row, column = divmod(number - _FIRST_TILE, _TILES_IN_A_ROW)
    return column, row


def _tile(pattern: Path, number: int) -> tuple[int, int, Path]:
    column, row = _place_of(number)
    name = pattern.name.replace("<UDIM>", str(number))
    return column, row, pattern.with_name(name.replace("<UVTILE>", f"u{column + 1}_v{row + 1}"))


def packed_files(image: bpy.types.Image) -> dict[tuple[int, int], bpy.types.PackedFile]:
    return {_place_of(file.tile_number): required(file.packed_file) for file in image.packed_files}
