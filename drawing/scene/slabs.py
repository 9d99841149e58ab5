"""Finding the meshes that are flat, as a sheet or a board is."""

from typing import NamedTuple

import numpy as np

from ...cubemap.arrays import Floats, Indices

_MOST_TRIANGLES_LOOKED_AT = 256
_LEAST_FLAT_SHARE = 0.6


class Slab(NamedTuple):
    """Two parallel planes that hold most of a surface. A sheet's are the same."""

    normal: Floats
    # Along the normal: the lower plane's and the higher one's.
    offsets: Floats
    area: float


def slab_of(positions: Floats, triangles: Indices) -> Slab | None:
    # Odd, since the two halves of each quad come in turns.
    stride = len(triangles) // _MOST_TRIANGLES_LOOKED_AT | 1
    first, second, third = positions[triangles[::stride]].astype(float).swapaxes(0, 1)
    normals = np.cross(second - first, third - first)
    areas = np.linalg.norm(normals, axis=1)
    if not areas.any():
        return None
    normal = normals[areas.argmax()] / areas.max()
    is_parallel = abs(normals @ normal) > 0.9999 * areas
    heights = first[is_parallel] @ normal
    offsets = np.array([heights.min(), heights.max()])
    is_outermost = abs(heights[:, None] - offsets).min(axis=1) < 1e-3 * np.sqrt(areas.sum())
    flat = areas[is_parallel][is_outermost].sum()
    if flat < _LEAST_FLAT_SHARE * areas.sum():
        return None
    return Slab(normal, offsets, flat * stride / 2)
