"""Equirectangular panoramas, top row first.

`heading` is the angle from Blender's +X towards +Y at which the picture's centre looks. Blender's
own Environment Texture has the heading 0.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, bands
from ..cube import Cubemap
from ..faces import texel_centres
from ..filtering import resample
from ..frames import NATIVE
from . import octants


def natural_face_size(width: int) -> int:
    """The size at which four faces have as many pixels round the horizon as the panorama."""
    return max(1, round(width / 4))


def to_cubemap(panorama: Floats, size: int, heading: float = 0.0) -> Cubemap:
    if size > 0.75 * natural_face_size(panorama.shape[1]):
        return Cubemap(octants.faces_of(panorama, size, heading))
    while panorama.shape[1] >= 24 * size and not any(side % 2 for side in panorama.shape[:2]):
        panorama = resample.shrunk(panorama[None], _row_areas(len(panorama)))[0]
    return Cubemap(resample.scatter(_samples(panorama, heading), size))


def from_cubemap(cubemap: Cubemap, size: int, heading: float = 0.0) -> Floats:
    """A panorama four times `size` wide."""
    return octants.panorama_of(cubemap.resized(min(size, cubemap.size)).faces, size, heading)


def _directions(height: int, width: int, rows: slice, heading: float) -> Floats:
    longitude = heading - np.pi * texel_centres(width)
    latitude = -np.pi / 2 * texel_centres(height)[rows, None]
    radius = np.cos(latitude)
    parts = radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def _row_areas(height: int) -> Floats:
    return np.cos(np.pi / 2 * texel_centres(height))[:, None]


def _samples(panorama: Floats, heading: float) -> Iterator[resample.Samples]:
    height, width = panorama.shape[:2]
    for rows in bands(height, width, resample.SCATTER_BAND):
        vectors = _directions(height, width, rows, heading) @ NATIVE.matrix.T
        yield vectors, panorama[rows], _row_areas(height)[rows]
