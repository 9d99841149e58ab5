"""Equirectangular panoramas, top row first.

`heading` is the angle from Blender's +X towards +Y at which the picture's centre looks. Blender's
own Environment Texture has the heading 0.
"""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, bands, lerp
from ..cube import Cubemap
from ..faces import texel_centres
from ..filtering import resample
from ..frames import NATIVE
from ..limits import check_size
from . import octants

# Pixels this many times brighter than the mean keep their light exactly, if they are few.
_HIGHLIGHT, _MOST_HIGHLIGHTS = 100, 1 << 16
# From this width on a sun covers so many pixels that plain look-ups measure it well.
_FINE_WIDTH = 8192


class Crop(NamedTuple):
    """Where a picture lies in a whole panorama, as shares of that one's width and height."""

    left: float
    top: float
    width: float
    height: float


def is_two_to_one(height: int, width: int) -> bool:
    return abs(width - 2 * height) <= 0.02 * width


def completed(picture: Floats, crop: Crop) -> Floats:
    """The whole panorama. What the picture lacks is blended from its borders."""
    height, width = picture.shape[:2]
    whole_width, whole_height = round(width / crop.width), round(height / crop.height)
    check_size(whole_width, whole_height)
    gap = np.linspace(0, 1, whole_width - width + 2, dtype=np.float32)[1:-1]
    band = np.concatenate([picture, lerp(picture[:, -1:], picture[:, :1], gap)], axis=1)
    above = min(round(crop.top * whole_height), whole_height - height)

    def beyond(row: Floats, count: int) -> Floats:
        fade = (np.arange(count, dtype=np.float32) * 32 / whole_height).clip(0, 1)
        return lerp(row, row.mean(axis=0), fade[:, None])

    parts = beyond(band[0], above)[::-1], band, beyond(band[-1], whole_height - height - above)
    return np.roll(np.concatenate(parts), round(crop.left * whole_width), axis=1)


def natural_face_size(width: int) -> int:
    """The size at which four faces have as many pixels round the horizon as the panorama."""
    return max(1, round(width / 4))


def to_cubemap(panorama: Floats, size: int, heading: float = 0.0) -> Cubemap:
    height, width = panorama.shape[:2]
    if not is_two_to_one(height, width):
        height = max(height, width // 2)
        panorama = resample.stretched(panorama, height, 2 * height)
    if size > 0.75 * natural_face_size(panorama.shape[1]):
        return Cubemap(_looked_up(panorama, size, heading))
    while panorama.shape[1] >= 24 * size and not any(side % 2 for side in panorama.shape[:2]):
        panorama = resample.shrunk(panorama[None], _row_areas(len(panorama)))[0]
    return Cubemap(resample.scatter(_samples(panorama, heading), size))


def _looked_up(panorama: Floats, size: int, heading: float) -> Floats:
    """Returns faces by bilinear look-ups, which would miss a small sun or count it twice.

    So what highlights have in excess is shared out among the texels instead.
    """
    height, width = panorama.shape[:2]
    row_means = panorama[::4, ::4].mean(axis=(1, 2))[:, None] if width < _FINE_WIDTH else 0
    limit = _HIGHLIGHT * np.pi / 2 * float(np.mean(row_means * _row_areas(height)[::4]))
    if limit <= 0 or panorama.max() <= limit:
        return octants.faces_of(panorama, size, heading)
    rows, columns = np.nonzero(panorama.max(axis=2) > limit)
    if len(rows) > _MOST_HIGHLIGHTS:
        return octants.faces_of(panorama, size, heading)
    faces = octants.faces_of(np.minimum(panorama, limit), size, heading)
    steps = min(ceil(3 * size / natural_face_size(width)), 16)
    excess = (panorama[rows, columns] - limit).clip(0) * (np.pi / height / steps) ** 2
    for down, across in np.ndindex(steps, steps):
        x = texel_centres(steps * width)[steps * columns + across]
        y = texel_centres(steps * height)[steps * rows + down]
        light = excess * np.cos(np.pi / 2 * y)[:, None]
        resample.add_light(faces, _directions(x, y, heading) @ NATIVE.matrix.T, light)
    return faces


def from_cubemap(cubemap: Cubemap, size: int, heading: float = 0.0) -> Floats:
    """A panorama four times `size` wide."""
    return octants.panorama_of(cubemap.resized(min(size, cubemap.size)).faces, size, heading)


def turned(panorama: Floats, size: int, angle: float) -> Floats | None:
    """Returns a panorama four times `size` wide, turned anticlockwise, by no detour over a cube.

    Returns None unless the new pixels are whole blocks of the old ones.
    """
    height, width = panorama.shape[:2]
    if width != 2 * height or width % (4 * size):
        return None
    whole, fraction = divmod(angle / (2 * np.pi) * width, 1)
    block, result = width // (4 * size), np.empty((2 * size, 4 * size, 3), np.float32)
    for rows in bands(2 * size, width * block):
        band = np.roll(panorama[rows.start * block : rows.stop * block], -int(whole), axis=1)
        band = lerp(band, np.roll(band, -1, axis=1), np.array(fraction, np.float32))
        areas = _row_areas(height)[rows.start * block : rows.stop * block]
        result[rows] = resample.shrunk(band[None], areas, block)[0] if block > 1 else band
    return result


def _directions(x: Floats, y: Floats, heading: float) -> Floats:
    """Returns where places in a panorama look. Both run from -1 to 1, from the top left."""
    longitude, latitude = heading - np.pi * x, -np.pi / 2 * y
    radius = np.cos(latitude)
    parts = radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def _row_areas(height: int) -> Floats:
    return np.cos(np.pi / 2 * texel_centres(height))[:, None]


def _samples(panorama: Floats, heading: float) -> Iterator[resample.Samples]:
    height, width = panorama.shape[:2]
    for rows in bands(height, width, resample.SCATTER_BAND):
        x, y = texel_centres(width), texel_centres(height)[rows, None]
        vectors = _directions(x, y, heading) @ NATIVE.matrix.T
        yield vectors, panorama[rows], _row_areas(height)[rows]
