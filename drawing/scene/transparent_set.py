"""The transparent items of a view, and their order from far to near."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from gpu.types import GPUTexture
from numpy.typing import NDArray

from ...cubemap.arrays import Floats, Indices
from .. import device
from ..meshes.tree_tables import MeshPart, TreeTable
from ..state.view import View
from .draw_list import DrawList
from .item_set import ItemSet
from .snapshot import Snapshot

# Sorting more than this on every redraw would stall the viewport, so objects are sorted instead.
MOST_SORTED_TRIANGLES = 2_000_000


class _Sortable(NamedTuple):
    items: NDArray
    # In the space of each one's mesh.
    centres: Floats
    # Where glass has its tree, or a single triangle its place in the pool.
    extras: Indices


class TransparentSet(ItemSet):
    """It holds trees and triangles of its meshes, and so lasts only while those do not deform."""

    def __init__(self, snapshot: Snapshot, items: NDArray) -> None:
        # By name, so that the order of ties survives any edit, and saving.
        owners, which = np.unique(items["owner"], return_inverse=True)
        ranks = np.argsort(np.argsort([snapshot.objects[uid].name for uid in owners.tolist()]))
        super().__init__(snapshot, items[np.argsort(ranks[which], kind="stable")])
        numbers = np.unique(items["submesh"]).tolist()
        self._submeshes = {number: snapshot.table.submeshes[number] for number in numbers}
        glass = np.unique(self.glass.items["submesh"]).tolist()
        self._glass = list(dict.fromkeys(self._submeshes[number].geometry for number in glass))
        self.has_glass = bool(glass)
        self._with_trees = list(filter(snapshot.trees.is_at_hand, self._glass))
        self._sorted: dict[str, tuple[object, DrawList]] = {}

    @property
    def lacks_trees(self) -> bool:
        """Whether some glass bends light only once, until `build_trees` has run."""
        return len(self._with_trees) < len(self._glass)

    @property
    def is_outdated(self) -> bool:
        now = self.snapshot.table.submeshes
        return any(now[number] is not submesh for number, submesh in self._submeshes.items())

    @cached_property
    def triangles(self) -> int:
        return int(self.items["triangles"].sum(dtype=np.int64))

    def build_trees(self) -> device.Steps:
        """Builds the trees that take too long for a moving view."""
        yield from self.snapshot.trees.table("glass", [MeshPart(mesh) for mesh in self._glass])
        self._with_trees, self._sorted = self._glass, {}
        for name in ("trees", "draw_list", "_by_object", "_by_triangle"):
            vars(self).pop(name, None)

    @cached_property
    def trees(self) -> TreeTable:
        return self.snapshot.trees.kept("glass", [MeshPart(tree) for tree in self._with_trees])

    @cached_property
    def draw_list(self) -> DrawList:
        return DrawList.unordered(self.snapshot, self.items, self._by_object.extras)

    @property
    def triangle_pool(self) -> GPUTexture:
        return self._by_triangle[1]

    def far_to_near(self, view: View, by: str) -> DrawList:
        """Returns the items sorted `by` "OBJECT" or "TRIANGLE"."""
        key = view.world_to_view.tobytes(), self.snapshot.table.placement
        if by not in self._sorted or self._sorted[by][0] != key:
            items, centres, extras = self._by_triangle[0] if by == "TRIANGLE" else self._by_object
            towards_eye = self._towards_eye(view, items["instance"])
            nearness = np.einsum("ij,ij->i", towards_eye[:, :3], centres) + towards_eye[:, 3]
            # Rounded, or a tie would be broken anew by the rounding errors of each view.
            order = np.argsort(nearness.round(5), kind="stable")
            self._sorted[by] = key, DrawList(self.snapshot, items[order], extras[order])
        return self._sorted[by][1]

    def _towards_eye(self, view: View, instances: NDArray) -> Floats:
        """Returns each instance's row of the matrix from its mesh to the view that gives z."""
        rows, row = self.snapshot.table.instances["row"][:, :3], view.world_to_view[2, :3]
        return row @ rows[instances] if len(instances) < len(rows) else (row @ rows)[instances]

    @cached_property
    def _by_object(self) -> _Sortable:
        starts = self.trees.starts if self._glass else {}
        trees = [starts.get(MeshPart(submesh.geometry), 0) for submesh in self._submeshes.values()]
        which = np.searchsorted(list(self._submeshes), self.items["submesh"])
        centres = self.snapshot.table.mesh_boxes[self.items["place"]].mean(axis=1)
        return _Sortable(self.items, centres, np.array(trees, np.int32)[which])

    @cached_property
    def _by_triangle(self) -> tuple[_Sortable, GPUTexture]:
        """An item for each triangle, and their pool.

        Glass, what sways and what has attributes need their mesh, and stay whole.
        """
        whole, centres, trees = self._by_object
        traits = self.traits
        stays = traits["is_glass"] | traits["sways"] | traits["needs_attributes"]
        used, which = np.unique(whole["submesh"][~stays], return_inverse=True)
        submeshes = [self._submeshes[number] for number in used.tolist()]
        sizes = np.array([len(submesh.triangles) for submesh in submeshes], int)
        counts = sizes[which]
        if not 0 < counts.sum() <= MOST_SORTED_TRIANGLES:
            return self._by_object, device.placeholder()
        pool = np.concatenate([own.geometry.triangle_texels(own.triangles) for own in submeshes])
        shift = (np.cumsum(sizes) - sizes)[which] - (np.cumsum(counts) - counts)
        triangles = np.arange(counts.sum()) + np.repeat(shift, counts)
        single = np.repeat(whole[~stays], counts)
        single["triangles"], single["submesh"] = 0, np.iinfo(np.int32).max
        sortable = _Sortable(
            np.concatenate([single, whole[stays]], dtype=whole.dtype),
            np.concatenate([pool[:, :, 0, :3].mean(axis=1)[triangles], centres[stays]]),
            np.concatenate([triangles, trees[stays]]),
        )
        return sortable, device.table(pool)
