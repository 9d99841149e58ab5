"""The part of a snapshot that one view shows, in the queues that the passes draw."""

from functools import cached_property
from typing import Any

import numpy as np
from gpu.types import GPUTexture
from numpy.typing import NDArray

from ..cubemap.faces import Floats
from . import device
from .queue import POOLED, Queue
from .snapshot import Snapshot
from .snapshot.geometry import Geometry
from .snapshot.instances import NO_BOUNDS, union, world_bounds
from .snapshot.materials import Shading
from .view import View

# Sorting more than this on every redraw would stall the viewport, so objects are sorted instead.
MOST_SORTED_TRIANGLES = 2_000_000


class Cast:
    """Valid until the snapshot's `layout` changes."""

    def __init__(self, snapshot: Snapshot, hidden: frozenset[int] = frozenset()) -> None:
        self.snapshot = snapshot
        self.items = snapshot.items[~np.isin(snapshot.items["owner"], list(hidden))]
        materials, used = snapshot.materials, self.items["material"]
        self._is_opaque = np.array([each.is_opaque for each in materials], bool)[used]
        shadings = np.array([each.shading for each in materials], int)[used]
        self.ours = self.items[shadings > Shading.SOLID]
        self.clear = self.items[~self._is_opaque]
        self._glass = self.items[shadings == Shading.GLASS]
        self._bounds: dict[int, Floats] = {}
        self.most_shading = shadings.max(initial=Shading.SOLID)
        self._sorted: dict[str, tuple[Any, Queue]] = {}

    @cached_property
    def opaque(self) -> Queue:
        return Queue.unordered(self.snapshot, self.items[self._is_opaque])

    @cached_property
    def transparent(self) -> Queue:
        return Queue.unordered(self.snapshot, self.clear, self._objects[2][:, None])

    @property
    def everything(self) -> tuple[Queue, Queue]:
        return self.opaque, self.transparent

    @cached_property
    def outlined(self) -> NDArray:
        owners = [uid for uid, resident in self.snapshot.residents.items() if resident.outline]
        return self.items[np.isin(self.items["owner"], owners)]

    def bounds_of(self, items: NDArray) -> Floats:
        """A box in the world around one of the cast's own arrays, wherever they have moved."""
        if id(items) not in self._bounds:
            rows = self.snapshot.instances.rows[items["instance"]]
            self._bounds[id(items)] = world_bounds(rows, self._part_bounds[items["part"]])
        bounds, swept = self._bounds[id(items)], self.snapshot.swept
        return bounds if swept is NO_BOUNDS else union(bounds, swept)

    @cached_property
    def _part_bounds(self) -> Floats:
        return np.array([part.geometry.bounds for part in self.snapshot.parts]).reshape(-1, 2, 3)

    @cached_property
    def forest(self) -> tuple[GPUTexture, dict[Geometry, int]]:
        """Of the glass."""
        parts = (self.snapshot.parts[index] for index in np.unique(self._glass["part"]))
        return self.snapshot.pools.forest(tuple(dict.fromkeys(part.geometry for part in parts)))

    def far_to_near(self, view: View, by: str) -> Queue:
        """The transparent items, `by` "OBJECT" or "TRIANGLE"."""
        key = view.world_to_view.tobytes(), self.snapshot.version
        if by not in self._sorted or self._sorted[by][0] != key:
            items, points, extras = self._pool[:3] if by == "TRIANGLE" else self._objects
            towards_eye = self._towards_eye(view, items["instance"])
            nearness = np.einsum("ij,ij->i", towards_eye[:, :3], points) + towards_eye[:, 3]
            # Rounded, or a tie would be broken anew by the rounding errors of each view.
            order = np.argsort(nearness.round(5), kind="stable")
            self._sorted[by] = key, Queue(self.snapshot, items[order], extras[order, None])
        return self._sorted[by][1]

    def _towards_eye(self, view: View, instances: NDArray) -> Floats:
        """For each, the row of the matrix from its mesh to the view that gives z."""
        rows, row = self.snapshot.instances.rows[:, :3], view.world_to_view[2, :3]
        return row @ rows[instances] if len(instances) < len(rows) else (row @ rows)[instances]

    @property
    def triangle_pool(self) -> GPUTexture:
        return self._pool[3]

    @cached_property
    def _objects(self) -> tuple[NDArray, Floats, NDArray]:
        """The transparent items, their centres, and where the trees of the glass begin."""
        used, starts = self.clear["part"], self.forest[1]
        trees = np.array([starts.get(part.geometry, 0) for part in self.snapshot.parts])
        return self.clear, self._part_bounds.mean(axis=1)[used], trees[used]

    @cached_property
    def _pool(self) -> tuple[NDArray, Floats, NDArray, GPUTexture]:
        """An item for each triangle, its centre and its place in the pool.

        Glass and what sways need their mesh, and stay whole.
        """
        whole, centres, trees = self._objects
        kept = [each.is_glass or each.sways for each in self.snapshot.materials]
        stays = np.array(kept)[whole["material"]]
        used, which = np.unique(whole["part"][~stays], return_inverse=True)
        parts = [self.snapshot.parts[index] for index in used]
        sizes = np.array([len(part.triangles) for part in parts], int)
        counts = sizes[which]
        if not 0 < counts.sum() <= MOST_SORTED_TRIANGLES:
            return whole, centres, trees, device.placeholder()
        pool = np.concatenate([part.geometry.loose(part.triangles) for part in parts])
        shift = (np.cumsum(sizes) - sizes)[which] - (np.cumsum(counts) - counts)
        triangles = np.arange(counts.sum()) + np.repeat(shift, counts)
        loose = np.repeat(whole[~stays], counts)
        loose["part"] = POOLED
        return (
            np.concatenate([loose, whole[stays]]),
            np.concatenate([pool[:, :, 0, :3].mean(axis=1)[triangles], centres[stays]]),
            np.concatenate([triangles, trees[stays]]),
            device.table(pool),
        )
