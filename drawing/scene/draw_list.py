"""Items in the order of drawing, gathered into as few draw calls as that order allows."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from gpu.types import GPUBatch
from numpy.typing import ArrayLike, NDArray

from ..shaders import Program, program
from . import device
from .snapshot import Snapshot
from .snapshot.materials import Material

# In place of an item's part: a single triangle out of a pool.
POOLED = -1
# With no more meshes than this, draw calls are not worth saving.
_FEW = 16


class Run(NamedTuple):
    """One draw call."""

    first: int
    batch: GPUBatch
    instances: int
    is_pooled: bool
    # The first item's. The others blend alike and bind the same images.
    material: Material
    bindings: dict[str, Any]
    probe: int


class Queue:
    def __init__(
        self, snapshot: Snapshot, items: NDArray, extras: ArrayLike = 0, bundles: ArrayLike = -1
    ) -> None:
        """`extras` are two numbers for each item, which reach the shaders in `v_entry.zw`."""
        entries = np.empty((len(items), 4), np.float32)
        entries[:, 0], entries[:, 1], entries[:, 2:] = items["instance"], items["material"], extras
        self._snapshot, self._items, self.entries = snapshot, items, device.table(entries)
        keys = _draw_keys(snapshot, items, bundles)
        starts = np.flatnonzero(np.diff(keys, prepend=-2).any(axis=0))
        ends = [*starts[1:].tolist(), len(items)]
        self.runs = list(map(self._run, starts.tolist(), ends, (keys[1, starts] >= 0).tolist()))
        self._defines = ("IMAGES",) * any(run.material.images for run in self.runs)

    @classmethod
    def unordered(cls, snapshot: Snapshot, items: NDArray, extras: ArrayLike = 0) -> "Queue":
        """But for glass, which comes last."""
        bundles: NDArray = np.full(len(items), -1)
        if len(np.unique(items["part"])) > _FEW:
            bundles = snapshot.pools.bundle_numbers(snapshot.parts, items["part"])
        order = np.lexsort(_draw_keys(snapshot, items, bundles))
        extras = np.broadcast_to(extras, (len(items), 2))
        return cls(snapshot, items[order], extras[order], bundles[order])

    def _run(self, first: int, end: int, is_bundle: bool) -> Run:
        snapshot, (_, part, material, _, probe) = self._snapshot, self._items[first].item()
        if is_bundle:
            parts = tuple(snapshot.parts[index] for index in self._items["part"][first:end])
            batch, instances = snapshot.pools.bundle(parts), 1
        else:
            batch = device.lone_triangle() if part == POOLED else snapshot.parts[part].batch
            instances = end - first
        shared = snapshot.materials[material], snapshot.bindings[material], probe
        return Run(first, batch, instances, part == POOLED, *shared)

    def program(self, fragment: str, *defines: str, vertex: str = "mesh") -> Program:
        """Leaves images out if it has none, which halves a small shader."""
        return program(vertex, fragment, *defines, *self._defines)

    def draw(
        self,
        program: Program,
        runs: Iterable[Run] | None = None,
        probes: Mapping[int, dict[str, Any]] | None = None,
    ) -> None:
        """With a `program` that is in use."""
        set_int = program.shader.uniform_int
        program.set(
            {"instances": self._snapshot.instances.texture, "queue": self.entries, "first": 0}
        )
        bindings = probe = None
        for run in self.runs if runs is None else runs:
            if run.bindings is not bindings:
                program.set(bindings := run.bindings)
            if probes and run.probe != probe:
                program.set(probes[probe := run.probe])
            set_int("u_first", run.first)
            program.draw(run.batch, run.instances)


def _draw_keys(snapshot: Snapshot, items: NDArray, bundles: ArrayLike) -> NDArray:
    """Neighbours whose columns are equal share a draw call. Sorting goes by the last row first."""
    numbers: dict[int, int] = {}
    shared = [
        numbers.setdefault(id(bindings), len(numbers)) + len(snapshot.materials) * material.is_glass
        for material, bindings in zip(snapshot.materials, snapshot.bindings, strict=True)
    ]
    keys = np.empty((4, len(items)), np.int32)
    keys[1:] = np.broadcast_arrays(
        bundles, items["probe"], np.array(shared, int)[items["material"]]
    )
    keys[0] = np.where(keys[1] < 0, items["part"], 0)
    return keys
