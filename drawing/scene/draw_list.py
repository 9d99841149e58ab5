"""Items in the order of drawing, gathered into as few draw calls as that order allows."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from gpu.types import GPUBatch
from numpy.typing import ArrayLike, NDArray

from ...shaders import Program, Shader, Uniforms
from .. import device
from ..materials.material import Material
from . import Snapshot

MESH_VERTEX = "scene/mesh"
SORTED_TRIANGLE_VERTEX = "scene/sorted_triangles"

# In place of an item's submesh: a single triangle out of a pool.
SORTED_TRIANGLE = -1
# With no more meshes than this, draw calls are not worth saving.
_FEW = 16


class DrawCall(NamedTuple):
    """Neighbours in a draw list that one call draws."""

    first: int
    batch: GPUBatch
    instances: int
    is_sorted_triangle: bool
    # The first item's. The others blend alike and bind the same images.
    material: Material
    bindings: Uniforms
    probe: int


class DrawList:
    def __init__(
        self, snapshot: Snapshot, items: NDArray, extras: ArrayLike = 0, merges: ArrayLike = -1
    ) -> None:
        """`extras` are two numbers for each item, which reach the shaders in `v_entry.zw`."""
        entries = np.empty((len(items), 4), np.float32)
        entries[:, 0], entries[:, 1], entries[:, 2:] = items["instance"], items["material"], extras
        self._snapshot, self._items, self.entries = snapshot, items, device.table(entries)
        keys = _draw_keys(snapshot, items, merges)
        starts = np.flatnonzero(np.diff(keys, prepend=-2).any(axis=0))
        ends = [*starts[1:].tolist(), len(items)]
        self.calls = list(
            map(self._draw_call, starts.tolist(), ends, (keys[1, starts] >= 0).tolist())
        )
        self._defines = ("IMAGES",) if any(call.material.images for call in self.calls) else ()

    @classmethod
    def unordered(cls, snapshot: Snapshot, items: NDArray, extras: ArrayLike = 0) -> "DrawList":
        """The items in the order that takes the fewest calls, with glass last."""
        merges: NDArray = np.full(len(items), -1)
        if len(np.unique(items["submesh"])) > _FEW:
            merges = snapshot.shared_buffers.merge_numbers(snapshot.submeshes, items["submesh"])
        order = np.lexsort(_draw_keys(snapshot, items, merges))
        extras = np.broadcast_to(extras, (len(items), 2))
        return cls(snapshot, items[order], extras[order], merges[order])

    def _draw_call(self, first: int, end: int, is_merged: bool) -> DrawCall:
        snapshot, (_, submesh, material, _, probe) = self._snapshot, self._items[first].item()
        if is_merged:
            submeshes = tuple(
                snapshot.submeshes[index] for index in self._items["submesh"][first:end]
            )
            batch, instances = snapshot.shared_buffers.merged_batch(submeshes), 1
        else:
            batch = (
                device.lone_triangle()
                if submesh == SORTED_TRIANGLE
                else snapshot.submeshes[submesh].batch
            )
            instances = end - first
        shared = snapshot.materials[material], snapshot.bindings[material], probe
        return DrawCall(first, batch, instances, submesh == SORTED_TRIANGLE, *shared)

    def program(self, shader: Shader, *defines: str) -> Program:
        """The variant of `shader` for this list. One without images is half the size."""
        return shader.program(*defines, *self._defines)

    def draw(
        self,
        program: Program,
        calls: Iterable[DrawCall] | None = None,
        probes: Mapping[int, Uniforms] | None = None,
    ) -> None:
        """Draws all calls, or the given ones, with a `program` that is bound."""
        set_int = program.shader.uniform_int
        program.set(
            {"instances": self._snapshot.instances.texture, "draw_list": self.entries, "first": 0}
        )
        bindings = probe = None
        for call in self.calls if calls is None else calls:
            if call.bindings is not bindings:
                program.set(bindings := call.bindings)
            if probes and call.probe != probe:
                program.set(probes[probe := call.probe])
            set_int("u_first", call.first)
            program.draw(call.batch, call.instances)


def _draw_keys(snapshot: Snapshot, items: NDArray, merges: ArrayLike) -> NDArray:
    """Neighbours whose columns are equal share a draw call. Sorting goes by the last row first."""
    numbers: dict[int, int] = {}
    shared = [
        numbers.setdefault(id(bindings), len(numbers)) + len(snapshot.materials) * material.is_glass
        for material, bindings in zip(snapshot.materials, snapshot.bindings, strict=True)
    ]
    keys = np.empty((4, len(items)), np.int32)
    keys[1:] = np.broadcast_arrays(merges, items["probe"], np.array(shared, int)[items["material"]])
    keys[0] = np.where(keys[1] < 0, items["submesh"], 0)
    return keys
