"""Items in the order of drawing, gathered into as few draw calls as that order allows."""

from collections.abc import Generator, Iterable, Mapping, Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
from gpu.types import GPUBatch
from numpy.typing import ArrayLike, NDArray

from ...cubemap.arrays import Floats, Indices
from ...scene.instances import morton_codes
from .. import device
from ..materials.emit import Graph
from ..materials.material import Material, Needs
from ..meshes.geometry import Submesh
from ..programs import CompileBudget, Feature, Shader, Uniforms
from ..state.view import View
from .items import NOT_MERGED
from .merging import MergedBatch
from .reflections import Reflection, ReflectionKey
from .snapshot import Snapshot

# The instances of one mesh are drawn in parts of this many triangles, each culled by itself.
_TRIANGLES_IN_A_CALL = 1 << 17
# A merged batch is drawn whole, which repays only if a list has this share of its members, or if
# it takes fewer than so many triangles for each call that it saves.
_LEAST_MERGED_SHARE, _TRIANGLES_WORTH_A_CALL = 1 / 16, 1000
# Simplifying a call of fewer triangles takes longer than it saves.
_LEAST_SIMPLIFIED = 512


class DrawCall(NamedTuple):
    """Neighbours in a draw list that one call draws."""

    # Its first entry, and how many instances it draws.
    first: int
    instances: int
    triangles: int
    # A submesh that the item table has goes by its number. None is single triangles of a pool.
    mesh: MergedBatch | Submesh | int | None
    # The first item's slot. The others blend alike, have the same graph, and lie in the same page.
    material: int
    reflection: ReflectionKey


class MeshPass(NamedTuple):
    """How a draw list is to be drawn. It either blends, or tests and writes depth."""

    fragment: str
    feature: Feature
    needs: Needs
    defines: tuple[str, ...] = ()
    # Whether its shader takes the frame's light and reflections.
    is_lit: bool = False
    blend: device.Blending = "NONE"
    depth_test: device.DepthTest = "LESS_EQUAL"
    vertex: str = "scene/mesh"

    @property
    def shader(self) -> Shader:
        return Shader(self.fragment, self.feature, self.vertex)


class ReflectionInputs(NamedTuple):
    """What the shaders of a draw call get for one kind of reflection."""

    defines: tuple[str, ...]
    uniforms: Uniforms


class DrawList:
    """Draws items in the given order. It outlasts edits of their matrices, meshes and values."""

    def __init__(
        self,
        snapshot: Snapshot,
        items: NDArray,
        extras: ArrayLike = 0,
        batches: ArrayLike = NOT_MERGED,
        parts: ArrayLike = 0,
    ) -> None:
        """Each item's number in `extras` reaches the shaders in `v_entry.z`.

        An item of no triangles is a single one out of a pool. Calls end where `parts` changes.
        """
        self._snapshot = snapshot
        self._indices = items["place"].copy()
        self._boxes: tuple[int, Floats] | None = None
        # The calls with simplified meshes, by the side of a cell, for one placement of the items.
        self._simplified: tuple[int, dict[float, list[DrawCall]]] = -1, {}
        keys = _call_keys(snapshot, items, batches, parts)
        self._starts = np.flatnonzero(np.diff(keys, prepend=-2).any(axis=0))
        self.calls: list[DrawCall] = []
        places, size = np.arange(len(items)), 0
        firsts = items[self._starts][["submesh", "material", "triangles", *ReflectionKey._fields]]
        spans = pairwise([*self._starts.tolist(), len(items)])
        call_batches = keys[2, self._starts].tolist()
        for (start, end), first, batch in zip(spans, firsts.tolist(), call_batches, strict=True):
            submesh, material, triangles, reflection, source = first
            shared = material, ReflectionKey(Reflection(reflection), source)
            if batch == NOT_MERGED:
                count, mesh = end - start, submesh if triangles else None
                self.calls.append(DrawCall(size, count, count * max(triangles, 1), mesh, *shared))
                places[start:end] += size - start
                size += count
            else:
                merged = snapshot.merged.batches[batch]
                self.calls.append(DrawCall(size, 1, merged.triangles, merged, *shared))
                places[start:end] = size + items["member"][start:end]
                size += len(merged.members)
        entries = np.zeros((size, 4), np.float32)
        entries[places, 0], entries[places, 1] = items["instance"], items["material"]
        entries[places, 2] = extras
        self.entries = device.table(entries)
        self._instances = entries[:, 0].astype(np.int32)

    @classmethod
    def unordered(cls, snapshot: Snapshot, items: NDArray, extras: ArrayLike = 0) -> "DrawList":
        """Returns the items in the order that takes the fewest calls, with glass last."""
        batches = _worthwhile_batches(snapshot, items)
        parts = _spatial_parts(snapshot, items) * (batches == NOT_MERGED)
        order = np.lexsort(_call_keys(snapshot, items, batches, parts))
        extras = np.broadcast_to(extras, len(items))
        return cls(snapshot, items[order], extras[order], batches[order], parts[order])

    def material_of(self, call: DrawCall) -> Material:
        return self._snapshot.materials[call.material]

    def calls_in(self, view: View) -> list[DrawCall]:
        """Returns the calls that may draw something in a view."""
        if not self.calls:
            return []
        table = self._snapshot.table
        if self._boxes is None or self._boxes[0] != table.placement:
            boxes = table.boxes[self._indices]
            low = np.minimum.reduceat(boxes[:, 0], self._starts)
            high = np.maximum.reduceat(boxes[:, 1], self._starts)
            self._boxes = table.placement, np.stack([low, high], axis=1)
        placement, simplified = self._simplified
        calls = self.calls
        if placement == table.placement:
            calls = simplified.get(view.cell, calls)
        return list(compress(calls, view.may_see(self._boxes[1]).tolist()))

    def simplify(self, views: Iterable[View]) -> device.Steps:
        """Prepares coarser meshes for the views that have a `cell`."""
        placement = self._snapshot.table.placement
        if self._simplified[0] != placement:
            self._simplified = placement, {}
        simplified = self._simplified[1]
        for cell in {view.cell for view in views if view.cell} - simplified.keys():
            calls = []
            for call in self.calls:
                calls.append((yield from self._simplified_call(call, cell)))
            simplified[cell] = calls

    def _simplified_call(self, call: DrawCall, cell: float) -> Generator[None, None, DrawCall]:
        """An alpha needs its texture's own coordinates, so its mesh stays as it is."""
        if call.triangles < _LEAST_SIMPLIFIED or "alpha" in self.material_of(call).varying:
            return call
        table, mesh = self._snapshot.table, call.mesh
        count = len(mesh.members) if isinstance(mesh, MergedBatch) else call.instances
        axes = table.instances["row"][self._instances[call.first :][:count], :3, :3]
        scales = np.linalg.norm(axes, axis=1).max(axis=1).clip(1e-9)
        # Powers of two, so that few sizes of cell serve all scales.
        cells = np.exp2(np.floor(np.log2(cell / scales) + 1e-3))
        if isinstance(mesh, MergedBatch):
            merged = yield from mesh.simplified(cells)
            return call._replace(mesh=merged, triangles=merged.triangles)
        assert isinstance(mesh, int)
        coarse = yield from table.submeshes[mesh].simplified(float(cells.min()))
        return call._replace(mesh=coarse, triangles=count * len(coarse.triangles))

    def compile(self, mesh_pass: MeshPass, budget: CompileBudget) -> device.Steps:
        """Pauses until every graph that the pass needs is compiled."""
        graphs = (self.material_of(call).graph_for(mesh_pass.needs) for call in self.calls)
        for source in {graph.source for graph in graphs if graph}:
            while not budget.program(mesh_pass.shader, mesh_pass.defines, source):
                if not budget.is_exceeded:  # The driver has refused it.
                    break
                yield

    def draw(
        self,
        mesh_pass: MeshPass,
        view: View,
        uniforms: Uniforms,
        budget: CompileBudget,
        calls: Sequence[DrawCall] | None = None,
        reflections: Mapping[ReflectionKey, ReflectionInputs] | None = None,
    ) -> None:
        """Draws the calls in view, or the given ones. A graph yet to be compiled is left out."""
        calls = self.calls_in(view) if calls is None else calls
        if not calls:
            return
        table, materials, shader = self._snapshot.table, self._snapshot.materials, mesh_pass.shader
        info = table.info_texture if materials.reads_object_info else table.texture
        uniforms = uniforms | {"view": view.block, "instances": table.texture, "object_info": info}
        uniforms["draw_list"], uniforms["first"] = self.entries, 0
        has_depth = mesh_pass.blend == "NONE"
        device.set_state(mesh_pass.blend, mesh_pass.depth_test if has_depth else "NONE", has_depth)
        bound = page = inputs = None
        for call in calls:
            own = reflections[call.reflection] if reflections is not None else _NO_REFLECTION
            graph = materials[call.material].graph_for(mesh_pass.needs)
            defines = mesh_pass.defines + own.defines
            if mesh_pass.is_lit and materials[call.material].is_catcher:
                defines += ("CATCHER",)
            program = budget.program(shader, defines, graph.source) if graph else None
            if program is None:
                program, graph = shader.program(*defines), None
            if program is not bound:
                bound, page, inputs = program.use().set(uniforms), None, None
            if materials.page_of(call.material) is not page:
                program.set({"page": (page := materials.page_of(call.material))})
            if own is not inputs:
                program.set((inputs := own).uniforms)
            if graph:
                program.set(graph.uniforms)
            program.shader.uniform_int("u_first", call.first)
            program.draw(self._batch_of(call, graph), call.instances)
        device.drawn["triangles"] += sum(call.triangles for call in calls)
        device.drawn["pixels"] += view.size[0] * view.size[1]

    def _batch_of(self, call: DrawCall, graph: Graph | None) -> GPUBatch:
        if (mesh := call.mesh) is None:
            return device.lone_triangle()
        if isinstance(mesh, MergedBatch):
            return mesh.batch
        submesh = mesh if isinstance(mesh, Submesh) else self._snapshot.table.submeshes[mesh]
        return submesh.batch_with(graph.attributes if graph else ())


_NO_REFLECTION = ReflectionInputs((), {})


def _call_keys(snapshot: Snapshot, items: NDArray, batches: ArrayLike, parts: ArrayLike) -> NDArray:
    """Returns columns that are equal for items that can share a call. The last row sorts first."""
    keys = np.empty((6, len(items)), np.int32)
    keys[0], keys[2] = parts, batches
    keys[1] = np.where(keys[2] == NOT_MERGED, items["submesh"], 0)
    keys[3], keys[4] = items["reflection_source"], items["reflection"]
    keys[5] = snapshot.materials.groups[items["material"]]
    return keys


def _worthwhile_batches(snapshot: Snapshot, items: NDArray) -> Indices:
    """Returns the merged batch that each item is to be drawn with."""
    batches = items["batch"].copy()
    batches[snapshot.materials.traits["needs_attributes"][items["material"]]] = NOT_MERGED
    merged = np.flatnonzero(batches != NOT_MERGED)
    if len(merged):
        keys = _call_keys(snapshot, items[merged], batches[merged], 0)[2:]
        order = np.lexsort(keys)
        ends = np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1
        for members in np.split(merged[order], ends):
            batch = snapshot.merged.batches[batches[members[0]]]
            by_share = _LEAST_MERGED_SHARE * len(batch.members)
            if len(members) < max(min(by_share, batch.triangles / _TRIANGLES_WORTH_A_CALL), 2):
                batches[members] = NOT_MERGED
    return batches


def _spatial_parts(snapshot: Snapshot, items: NDArray) -> Indices:
    """Returns a number for each item, which parts a mesh's many instances into neighbourhoods."""
    parts = np.zeros(len(items), np.int32)
    if items["triangles"].sum(dtype=np.int64) > _TRIANGLES_IN_A_CALL:
        order = np.lexsort([morton_codes(snapshot.table.boxes[items["place"]]), items["submesh"]])
        submeshes = items["submesh"][order]
        ranks = np.arange(len(items)) - submeshes.searchsorted(submeshes)
        parts[order] = ranks // np.maximum(_TRIANGLES_IN_A_CALL // items["triangles"][order], 1)
    return parts
