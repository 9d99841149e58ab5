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
        self._clear = self.items[~self._is_opaque]
        self.has_transparent = len(self._clear) > 0
        self.most_shading = shadings.max(initial=Shading.SOLID)
        self._sorted: dict[str, tuple[Any, Queue]] = {}

    @cached_property
    def everything(self) -> Queue:
        return Queue.unordered(self.snapshot, self.items)

    @cached_property
    def opaque(self) -> Queue:
        return Queue.unordered(self.snapshot, self.items[self._is_opaque])

    @cached_property
    def transparent(self) -> Queue:
        return Queue.unordered(self.snapshot, self._clear)

    @cached_property
    def outlined(self) -> NDArray:
        owners = [uid for uid, resident in self.snapshot.residents.items() if resident.outline]
        return self.items[np.isin(self.items["owner"], owners)]

    def far_to_near(self, view: View, by: str) -> Queue:
        """The transparent items, `by` "OBJECT" or "TRIANGLE"."""
        key = view.world_to_view.tobytes(), self.snapshot.version
        if by not in self._sorted or self._sorted[by][0] != key:
            items, points, triangles = self._pool[:3] if by == "TRIANGLE" else self._objects
            rows = self.snapshot.instances.rows[:, :3]
            towards_eye = (view.world_to_view[2, :3] @ rows)[items["instance"]]
            nearness = np.einsum("ij,ij->i", towards_eye[:, :3], points) + towards_eye[:, 3]
            # Rounded, or a tie would be broken anew by the rounding errors of each view.
            order = np.argsort(nearness.round(5), kind="stable")
            self._sorted[by] = key, Queue(self.snapshot, items[order], triangles[order, None])
        return self._sorted[by][1]

    @property
    def triangle_pool(self) -> GPUTexture:
        return self._pool[3]

    @cached_property
    def _objects(self) -> tuple[NDArray, Floats, NDArray]:
        centres = np.array([part.geometry.bounds.mean(axis=0) for part in self.snapshot.parts])
        return self._clear, centres[self._clear["part"]], np.zeros(len(self._clear))

    @cached_property
    def _pool(self) -> tuple[NDArray, Floats, NDArray, GPUTexture]:
        """An item for each triangle, its centre and its place in the pool.

        Glass and what sways need their mesh, and stay whole.
        """
        whole, centres, zeros = self._objects
        kept = [each.shading == Shading.GLASS or each.sways for each in self.snapshot.materials]
        stays = np.array(kept)[whole["material"]]
        used, which = np.unique(whole["part"][~stays], return_inverse=True)
        parts = [self.snapshot.parts[index] for index in used]
        sizes = np.array([len(part.triangles) for part in parts], int)
        counts = sizes[which]
        if not 0 < counts.sum() <= MOST_SORTED_TRIANGLES:
            return whole, centres, zeros, device.placeholder()
        pool = np.concatenate([part.geometry.loose(part.triangles) for part in parts])
        shift = (np.cumsum(sizes) - sizes)[which] - (np.cumsum(counts) - counts)
        triangles = np.arange(counts.sum()) + np.repeat(shift, counts)
        loose = np.repeat(whole[~stays], counts)
        loose["part"] = POOLED
        return (
            np.concatenate([loose, whole[stays]]),
            np.concatenate([pool[:, :, 0, :3].mean(axis=1)[triangles], centres[stays]]),
            np.concatenate([triangles, zeros[stays]]),
            device.table(pool),
        )
