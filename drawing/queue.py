"""Items in the order of drawing, gathered into as few instanced draw calls as that order allows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..shaders import Program
from . import device
from .snapshot import Snapshot
from .snapshot.materials import Material

# In place of an item's part: a single triangle out of a pool.
POOLED = -1


@dataclass(frozen=True)
class Run:
    first: int
    count: int
    part: int
    # The first item's. The others blend alike and bind the same images.
    material: Material
    bindings: dict[str, Any]
    probe: int


class Queue:
    def __init__(self, snapshot: Snapshot, items: NDArray, extras: ArrayLike = 0) -> None:
        """`extras` are two numbers for each item, which reach the shaders in `v_entry.zw`."""
        entries = np.empty((len(items), 4), np.float32)
        entries[:, 0], entries[:, 1], entries[:, 2:] = items["instance"], items["material"], extras
        self._snapshot, self._entries = snapshot, device.table(entries)
        keys = _draw_keys(snapshot, items)
        starts = np.flatnonzero(np.diff(keys, prepend=-2).any(axis=0))
        counts = np.diff(starts, append=len(items))
        self.runs = [
            Run(
                first, count, part, snapshot.materials[material], snapshot.bindings[material], probe
            )
            for first, count, (_, part, material, _, probe) in zip(
                starts.tolist(), counts.tolist(), items[starts].tolist(), strict=True
            )
        ]

    @classmethod
    def unordered(cls, snapshot: Snapshot, items: NDArray, extras: ArrayLike = 0) -> "Queue":
        order = np.lexsort(_draw_keys(snapshot, items))
        return cls(snapshot, items[order], np.broadcast_to(extras, (len(items), 2))[order])

    def draw(
        self,
        program: Program,
        runs: Iterable[Run] | None = None,
        probes: Mapping[int, dict[str, Any]] | None = None,
    ) -> None:
        parts, set_int = self._snapshot.parts, program.shader.uniform_int
        program.use(instances=self._snapshot.instances.texture, queue=self._entries, first=0)
        bindings = probe = None
        for run in self.runs if runs is None else runs:
            if run.bindings is not bindings:
                program.use(**(bindings := run.bindings))
            if probes and run.probe != probe:
                program.use(**probes[probe := run.probe])
            set_int("u_first", run.first)
            batch = device.lone_triangle() if run.part == POOLED else parts[run.part].batch
            program.draw(batch, run.count)


def _draw_keys(snapshot: Snapshot, items: NDArray) -> NDArray:
    """Neighbours whose columns are equal share a draw call."""
    numbers: dict[int, int] = {}
    shared = [numbers.setdefault(id(each), len(numbers)) for each in snapshot.bindings]
    return np.stack([items["part"], items["probe"], np.array(shared, np.int32)[items["material"]]])
