"""Batches that hold many small meshes, so that one draw call serves them all."""

from collections.abc import Generator, Sequence
from functools import cached_property
from itertools import count

import numpy as np
from gpu.types import GPUBatch, GPUVertBuf

from ...cubemap.arrays import Floats, Indices
from ...scene.instances import morton_codes
from .. import device
from ..materials.table import MaterialTable
from ..meshes.geometry import Submesh
from ..meshes.simplification import simplified
from .items import NOT_MERGED, ItemTable

# Of a mesh times its instances. Up to here, a draw call costs Python more than it costs the GPU.
_MOST_VERTICES = 1 << 12
# It bounds what is drawn in vain when only some members are in view.
_MOST_MEMBERS = 1024
# With no more meshes than this, draw calls are not worth saving.
_FEW = 16


class MergedBatch:
    """Submeshes in one vertex buffer, in which each still finds its own matrix and material."""

    def __init__(self, members: Sequence[Submesh]) -> None:
        self.members = members
        self.triangles = sum(len(member.triangles) for member in members)
        self._simplified: dict[bytes, MergedBatch] = {}

    @cached_property
    def batch(self) -> GPUBatch:
        return device.batch_of(self._vertex_buffers, elem=device.index_buffer(self._indices()))

    def simplified(self, cells: Floats) -> Generator[None, None, "MergedBatch"]:
        """Returns it without the detail that is finer than each member's cell, and keeps that."""
        key = cells.tobytes()
        if key not in self._simplified:
            points, owners = self._joined("position"), self._owners()
            triangles = yield from simplified(points, self._indices(), cells, owners)
            made = self._simplified[key] = MergedBatch(self.members)
            made.triangles = len(triangles)
            made.batch = device.batch_of(self._vertex_buffers, elem=device.index_buffer(triangles))
        return self._simplified[key]

    @cached_property
    def _vertex_buffers(self) -> list[GPUVertBuf]:
        joined = {name: self._joined(name) for name in self.members[0].geometry.attributes}
        return device.vertex_buffers(**joined, member=self._owners()[:, None])

    def _joined(self, attribute: str) -> Floats:
        return np.concatenate([member.geometry.attributes[attribute] for member in self.members])

    def _owners(self) -> Indices:
        """Returns the member that each vertex belongs to."""
        sizes = [member.geometry.vertex_count for member in self.members]
        return np.arange(len(sizes)).repeat(sizes)

    def _indices(self) -> Indices:
        starts = np.cumsum([0, *(member.geometry.vertex_count for member in self.members)])
        return np.concatenate([s.triangles + n for s, n in zip(self.members, starts, strict=False)])


class MergedBatches:
    """A batch never changes: a member that goes leaves a gap, and newcomers start another."""

    def __init__(self) -> None:
        self.batches: dict[int, MergedBatch] = {}
        self._numbers = count()

    def assign(self, table: ItemTable, materials: MaterialTable) -> None:
        """Gives the small items that have no batch a place in one, with their neighbours."""
        items = table.items
        self._drop_emptied(table)
        _, which, users = np.unique(items["submesh"], return_inverse=True, return_counts=True)
        sizes = items["vertices"] * users[which]
        is_loose = (items["batch"] == NOT_MERGED) & (sizes > 0) & (sizes <= _MOST_VERTICES)
        loose = np.flatnonzero(is_loose & ~materials.traits["needs_attributes"][items["material"]])
        if len(np.unique(which[loose])) <= _FEW:
            return
        groups = materials.groups[items["material"][loose]]
        order = np.lexsort([morton_codes(table.boxes[loose]), groups])
        for alike in np.split(loose[order], np.flatnonzero(np.diff(groups[order])) + 1):
            if len(np.unique(which[alike])) == 1:
                continue
            for members in np.array_split(alike, -(-len(alike) // _MOST_MEMBERS)):
                number = next(self._numbers)
                items["batch"][members], items["member"][members] = number, np.arange(len(members))
                numbers = items["submesh"][members].tolist()
                self.batches[number] = MergedBatch([table.submeshes[number] for number in numbers])

    def _drop_emptied(self, table: ItemTable) -> None:
        numbers, counts = np.unique(table.items["batch"], return_counts=True)
        left = dict(zip(numbers.tolist(), counts.tolist(), strict=True))
        for number, batch in list(self.batches.items()):
            if 2 * left.get(number, 0) < len(batch.members):
                del self.batches[number]
                table.items["batch"][table.items["batch"] == number] = NOT_MERGED
