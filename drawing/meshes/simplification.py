"""Coarser triangles for maps whose texels are larger than a mesh's own.

The vertices in one cell of a lattice all become one of them (Rossignac and Borrel 1993,
"Multi-Resolution 3D Approximations for Rendering Complex Scenes"), so only the indices change.
"""

from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from ...cubemap.arrays import Floats, Indices, bands

# Of a mesh's area. One that would lose more, such as a tree of small leaves, gets finer cells.
_LEAST_AREA_KEPT = 0.8
_MOST_TRIES = 6
_STEP = 1 << 16
# Any large odd numbers would do. Their sum with a cell's coordinates is its key.
_MULTIPLIERS = np.array([0x1E3779B97F4A7C15, 0x42B2AE3D27D4EB4F, 0x165667B19E3779F9], np.int64)


def simplified(
    points: Floats, triangles: Indices, cells: Floats, members: Indices
) -> Generator[None, None, Indices]:
    """Returns fewer triangles over the same points, in short steps.

    `members` tells for each point which mesh it belongs to, and each mesh has one of the `cells`.
    """
    done = []
    for halvings in range(_MOST_TRIES):
        chosen = yield from _representatives(points, cells / 2**halvings, members)
        coarse, is_spoiled = yield from _collapsed(points, triangles, chosen, members)
        done.append(coarse[~is_spoiled[members[coarse[:, 0]]]])
        triangles = triangles[is_spoiled[members[triangles[:, 0]]]]
        if not len(triangles):
            break
    return np.concatenate([*done, triangles])


def _collapsed(
    points: Floats, triangles: Indices, chosen: Indices, members: Indices
) -> Generator[None, None, tuple[Indices, NDArray]]:
    """Returns the triangles that keep an area, and for each mesh whether its own has changed."""
    count = int(members[-1]) + 1
    parts, before, after = [], np.zeros(count), np.zeros(count)
    for own in (triangles[part] for part in bands(len(triangles), 1, _STEP)):
        moved = chosen[own]
        moved = moved[(moved != np.roll(moved, 1, axis=1)).all(axis=1)]
        before += np.bincount(members[own[:, 0]], _areas(points, own), count)
        after += np.bincount(members[moved[:, 0]], _areas(points, moved), count)
        parts.append(moved)
        yield
    is_spoiled = np.minimum(before, after) < _LEAST_AREA_KEPT * np.maximum(before, after)
    return np.concatenate(parts), is_spoiled


def _representatives(
    points: Floats, cells: Floats, members: Indices
) -> Generator[None, None, Indices]:
    """Returns one point of the same cell for each. A hash table finds them without sorting."""
    keys, table = np.empty(len(points), np.int64), np.zeros(4 * len(points) + 1, np.int32)
    numbers = np.arange(len(points), dtype=np.int32)
    steps = list(bands(len(points), 1, _STEP))
    for part in steps:
        lattice = np.floor(points[part] / cells[members[part], None]).astype(np.int64)
        keys[part] = lattice @ _MULTIPLIERS + members[part]
        table[keys[part] % len(table)] = numbers[part]
        yield
    for part in steps:
        found = table[keys[part] % len(table)]
        numbers[part] = np.where(keys[found] == keys[part], found, numbers[part])
        yield
    return numbers


def _areas(points: Floats, triangles: Indices) -> Floats:
    first, second, third = points[triangles.T]
    return np.linalg.norm(np.cross(second - first, third - first), axis=1)
