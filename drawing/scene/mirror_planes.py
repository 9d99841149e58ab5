"""Where the flat ones among some items lie in the world."""

import numpy as np
from numpy.typing import NDArray

from ...cubemap.arrays import Floats, Indices
from .snapshot import Snapshot

# The largest are kept. Each takes a draw call of its own.
_MOST_GROUPS = 16


def coplanar_groups(snapshot: Snapshot, items: NDArray) -> list[Indices]:
    """Indices into `items`. The tiles of a floor make one group."""
    used = np.unique(items["submesh"])
    flat = np.flatnonzero(
        np.isin(items["submesh"], [i for i in used if snapshot.submeshes[i].slab])
    )
    if not len(flat):
        return []
    normals, offsets, areas = world_slabs(snapshot, items[flat])
    planes = np.column_stack([normals, offsets.mean(axis=1)])
    planes *= np.sign(normals @ (1, np.e, np.pi))[:, None]  # No ordinary normal gives 0.
    which = np.unique(planes.round(3) + 0.0, axis=0, return_inverse=True)[1].ravel()
    totals = np.bincount(which, areas)
    return [flat[which == each] for each in np.argsort(-totals)[:_MOST_GROUPS] if totals[each] > 0]


def world_slabs(snapshot: Snapshot, items: NDArray) -> tuple[Floats, Floats, Floats]:
    """The fields of each flat item's `Slab`, in the world."""
    used, which = np.unique(items["submesh"], return_inverse=True)
    slabs = [slab for index in used if (slab := snapshot.submeshes[index].slab)]
    normals, offsets, areas = (np.array(field)[which] for field in zip(*slabs, strict=True))
    rows = snapshot.instances.rows[items["instance"], :3].astype(float)
    axes = rows[:, :, :3]
    cofactors = np.cross(np.roll(axes, -1, axis=1), np.roll(axes, -2, axis=1))
    turned = np.einsum("nij,nj->ni", cofactors, normals)
    stretch = np.linalg.norm(turned, axis=1)
    turned /= np.maximum(stretch, 1e-30)[:, None]
    along = np.einsum("ni,nij,nj->n", turned, axes, normals)
    moved = offsets * along[:, None] + np.einsum("ni,ni->n", turned, rows[:, :, 3])[:, None]
    return turned, np.sort(moved), areas * stretch
