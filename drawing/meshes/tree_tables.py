"""The BVHs of many meshes in one texture, built in steps and kept while the meshes stay."""

from collections.abc import Generator, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from gpu.types import GPUTexture

from ...scene.materials.resources import MeshAttribute
from .. import device
from . import bvh
from .geometry import Geometry

# A float counts exactly up to here.
_MOST_TEXELS = 1 << 24
# Up to here a tree takes some milliseconds, and is built even while the view or the mesh moves.
_QUICK_TRIANGLES = 1 << 12


class MeshPart(NamedTuple):
    """Triangles that have one tree, which is followed by the `attributes` of their corners."""

    geometry: Geometry
    # The index of a submesh, or None for the whole mesh.
    submesh: int | None = None
    attributes: tuple[MeshAttribute, ...] = ()


class TreeTable(NamedTuple):
    texture: GPUTexture
    # Where each part's tree begins. An empty one lies at 0, for a part that finds no room.
    starts: dict[MeshPart, int]


class TreeTables:
    """Keeps each tree for as long as its mesh lives, and the last table made for each purpose."""

    def __init__(self) -> None:
        self._trees: WeakKeyDictionary[Geometry, dict[int | None, bvh.Bvh]] = WeakKeyDictionary()
        self._tables: dict[str, TreeTable] = {}

    def is_at_hand(self, mesh: Geometry) -> bool:
        """Whether a whole mesh's tree takes too little time to be noticed."""
        return None in self._trees.get(mesh, ()) or len(mesh.triangles) <= _QUICK_TRIANGLES

    def table(self, purpose: str, parts: Sequence[MeshPart]) -> Generator[None, None, TreeTable]:
        """Returns a table that holds these parts."""
        kept = self._tables.get(purpose)
        if kept and all(part in kept.starts for part in parts):
            return kept
        texels, starts, end = [bvh.NO_TREE], dict.fromkeys(parts, 0), len(bvh.NO_TREE)
        for part in starts:
            if tree := (yield from self._tree(part)):
                values = part.geometry.graph_attributes
                own = [*tree.texels, *(values[a][tree.triangles.ravel()] for a in part.attributes)]
                if end + sum(map(len, own)) <= _MOST_TEXELS:
                    starts[part], end = end, end + sum(map(len, own))
                    texels += own
        self._tables[purpose] = TreeTable((yield from device.table_in_steps(texels)), starts)
        return self._tables[purpose]

    def kept(self, purpose: str, parts: Sequence[MeshPart]) -> TreeTable:
        """Returns the same without a pause, for parts that are at hand."""
        device.finish(self.table(purpose, parts))
        return self._tables[purpose]

    def _tree(self, part: MeshPart) -> Generator[None, None, bvh.Bvh | None]:
        mesh = part.geometry
        key = part.submesh if len(mesh.submeshes) > 1 else None
        triangles = mesh.triangles if key is None else mesh.submeshes[key].triangles
        if len(triangles) > bvh.MOST_TRIANGLES:
            return None
        trees = self._trees.setdefault(mesh, {})
        if key not in trees:
            trees[key] = yield from bvh.mesh_tree(mesh, triangles)
        return trees[key]
