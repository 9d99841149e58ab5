"""Where the flat ones among some items lie in the world."""

import numpy as np
from numpy.typing import NDArray

from ...cubemap.arrays import Floats, Indices
from ..meshes.slabs import LEAST_FLAT_SHARE
from .snapshot import Snapshot

# The largest are kept. Each takes a draw call of its own.
_MOST_GROUPS = 16


def coplanar_groups(snapshot: Snapshot, items: NDArray) -> list[Indices]:
    """Returns the indices of the items in each plane. The tiles of a floor make one group."""
    with_slabs = [i for i in np.unique(items["submesh"]) if snapshot.table.submeshes[i].slabs]
    flat = np.flatnonzero(np.isin(items["submesh"], with_slabs))
    if not len(flat):
        return []
    normals, offsets, areas = world_slabs(snapshot, items[flat])
    planes = np.column_stack([normals, offsets.mean(axis=1)])
    planes *= np.sign(normals @ (1, np.e, np.pi))[:, None]  # No ordinary normal gives 0.
    which = np.unique(planes.round(3) + 0.0, axis=0, return_inverse=True)[1].ravel()
    totals = np.bincount(which, areas)
    largest = np.argsort(-totals)[:_MOST_GROUPS]
    return [flat[which == plane] for plane in largest if totals[plane] > 0]


def world_slabs(snapshot: Snapshot, items: NDArray) -> tuple[Floats, Floats, Floats]:
    """Returns each item's largest slab in the world: its normal, its offsets, and its area.

    The area is 0 where that slab is too little of the surface.
    """
    used, which = np.unique(items["submesh"], return_inverse=True)
    found = [slabs for index in used if (slabs := snapshot.table.submeshes[index].slabs)]
    normals, offsets, areas, shares = (np.array(field)[which] for field in zip(*found, strict=True))
    rows = snapshot.table.instances["row"][items["instance"], :3].astype(float)
    axes = rows[:, :, :3]
    cofactors = np.cross(np.roll(axes, -1, axis=1), np.roll(axes, -2, axis=1))
    turned = np.einsum("nij,npj->npi", cofactors, normals)
    areas = areas * np.linalg.norm(turned, axis=2)
    largest = np.arange(len(items)), areas.argmax(axis=1)
    facing = turned[largest] / np.maximum(np.linalg.norm(turned[largest], axis=1), 1e-30)[:, None]
    along = np.einsum("ni,nij,nj->n", facing, axes, normals[largest])
    shift = np.einsum("ni,ni->n", facing, rows[:, :, 3])
    moved = offsets[largest] * along[:, None] + shift[:, None]
    is_flat = areas[largest] * shares > LEAST_FLAT_SHARE * areas.sum(axis=1)
    return facing, np.sort(moved), areas[largest] * is_flat
