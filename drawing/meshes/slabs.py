"""Finding the flat sides of a mesh, such as those of a sheet or a board."""

from typing import NamedTuple

import numpy as np

from ...cubemap.arrays import Floats, Indices

_MOST_TRIANGLES_LOOKED_AT = 256
LEAST_FLAT_SHARE = 0.6


class Slabs(NamedTuple):
    """Three pairs of parallel planes, since a cube's scale decides which is its largest."""

    normals: Floats
    # Along each normal: the lower plane's and the higher one's. A sheet's are the same.
    offsets: Floats
    # Of the surface that lies in each pair.
    areas: Floats
    share_of_all: float


def slabs_of(positions: Floats, triangles: Indices) -> Slabs | None:
    """Returns the flat sides of some triangles, or None unless those are most of the surface."""
    # Odd, since the two halves of each quad come in turns.
    stride = len(triangles) // _MOST_TRIANGLES_LOOKED_AT | 1
    first, second, third = positions[triangles[::stride]].astype(float).swapaxes(0, 1)
    crosses = np.cross(second - first, third - first)
    areas = np.linalg.norm(crosses, axis=1)
    total, left = areas.sum(), areas.copy()
    normals, offsets, flat = np.eye(3), np.zeros((3, 2)), np.zeros(3)
    for pair in range(3):
        if not left.any():
            break
        normals[pair] = crosses[left.argmax()] / left.max()
        is_parallel = abs(crosses @ normals[pair]) >= 0.9999 * areas
        heights = first[is_parallel] @ normals[pair]
        offsets[pair] = heights.min(), heights.max()
        is_outermost = abs(heights[:, None] - offsets[pair]).min(axis=1) < 1e-3 * total**0.5
        flat[pair], left[is_parallel] = left[is_parallel][is_outermost].sum(), 0
    if flat.sum() <= LEAST_FLAT_SHARE * total:
        return None
    return Slabs(normals, offsets, flat * stride / 2, flat.sum() / total)
