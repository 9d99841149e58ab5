"""Items in the order of drawing, gathered into as few draw calls as that order allows."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from gpu.types import GPUBatch, GPUUniformBuf
from numpy.typing import ArrayLike, NDArray

from ...shaders import CompileBudget, Shader, Uniforms
from .. import device
from ..materials.library import PAGE_SIZE
from ..materials.material import Material, Needs
from . import Snapshot
from .geometry import Submesh
from .snapshot import NO_PROBE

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
    # The first item's. The others blend alike, have the same graph, and lie in the same page.
    material: Material
    page: GPUUniformBuf
    probe: int
    # None for a merged batch and for a single triangle.
    submesh: Submesh | None

    @property
    def probe_defines(self) -> tuple[str, ...]:
        return ("PROBE",) if self.probe > NO_PROBE else ()


class MeshPass(NamedTuple):
    """How a draw list is to be drawn."""

    shader: Shader
    needs: Needs
    defines: tuple[str, ...] = ()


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

    @classmethod
    def unordered(cls, snapshot: Snapshot, items: NDArray, extras: ArrayLike = 0) -> "DrawList":
        """The items in the order that takes the fewest calls, with glass last."""
        merges: NDArray = np.full(len(items), -1)
        if len(items) > _FEW and len(np.unique(items["submesh"])) > _FEW:
            merges = snapshot.shared_buffers.merge_numbers(snapshot.submeshes, items["submesh"])
            merges[snapshot.needs_attributes[items["material"]]] = -1
        order = np.lexsort(_draw_keys(snapshot, items, merges))
        extras = np.broadcast_to(extras, (len(items), 2))
        return cls(snapshot, items[order], extras[order], merges[order])

    def _draw_call(self, first: int, end: int, is_merged: bool) -> DrawCall:
        snapshot, (_, index, material, _, probe, *_) = self._snapshot, self._items[first].item()
        submesh, instances = None, end - first
        if is_merged:
            merged = tuple(snapshot.submeshes[each] for each in self._items["submesh"][first:end])
            batch, instances = snapshot.shared_buffers.merged_batch(merged), 1
        elif index == SORTED_TRIANGLE:
            batch = device.lone_triangle()
        else:
            submesh = snapshot.submeshes[index]
            batch = submesh.batch
        shared = snapshot.materials[material], snapshot.pages[material // PAGE_SIZE], probe, submesh
        return DrawCall(first, batch, instances, index == SORTED_TRIANGLE, *shared)

    def draw(
        self,
        mesh_pass: MeshPass,
        uniforms: Uniforms,
        budget: CompileBudget,
        calls: Iterable[DrawCall] | None = None,
        probes: Mapping[int, Uniforms] | None = None,
    ) -> None:
        """Draws all calls, or the given ones. A graph that is not compiled yet is left out."""
        shader, needs, pass_defines = mesh_pass
        instances = self._snapshot.instances
        uniforms = uniforms | {
            "instances": instances.texture,
            "object_info": instances.info_texture,
            "draw_list": self.entries,
            "first": 0,
        }
        bound = page = probe = None
        for call in self.calls if calls is None else calls:
            graph = call.material.graph_for(needs)
            defines = pass_defines + call.probe_defines if probes else pass_defines
            program = budget.program(shader, defines, graph.source) if graph else None
            if program is None:
                program, graph = shader.program(*defines), None
            if program is not bound:
                bound, page, probe = program.use().set(uniforms), None, None
            if call.page is not page:
                program.set({"page": (page := call.page)})
            if probes and call.probe != probe:
                program.set(probes[probe := call.probe])
            batch = call.batch
            if graph:
                program.set(graph.uniforms)
                if graph.attributes and call.submesh:
                    batch = call.submesh.batch_with(graph.attributes)
            program.shader.uniform_int("u_first", call.first)
            program.draw(batch, call.instances)


def _draw_keys(snapshot: Snapshot, items: NDArray, merges: ArrayLike) -> NDArray:
    """Neighbours whose columns are equal share a draw call. Sorting goes by the last row first."""
    keys = np.empty((4, len(items)), np.int32)
    keys[1], keys[2], keys[3] = merges, items["probe"], snapshot.material_groups[items["material"]]
    keys[0] = np.where(keys[1] < 0, items["submesh"], 0)
    return keys
