"""GPU data that many meshes share, so that one draw call serves them all."""

from collections.abc import Callable, Hashable, Sequence, Set
from typing import TypeVar, cast

import numpy as np
from gpu.types import GPUBatch, GPUTexture

from ...cubemap.arrays import Indices
from .. import device
from . import bvh
from .geometry import Geometry, Submesh

# Of a mesh times its instances. Up to here, a draw call costs Python more than it costs the GPU.
_MOST_MERGED_VERTICES = 1 << 12
# Of meshes that were read one after another. It bounds the work when one joins or leaves.
_MERGE_SIZE = 1024
# A float counts exactly up to here.
_MOST_TREE_TEXELS = 1 << 24

_Members = TypeVar("_Members", bound=Hashable)
_Made = TypeVar("_Made")


class SharedBuffers:
    """A cache of such data. An entry stays while each rebuild of the snapshot asks for it again."""

    def __init__(self) -> None:
        self._current: dict[Hashable, object] = {}
        self._former: dict[Hashable, object] = {}
        self._fresh: Set[Geometry] = set()

    def begin_rebuild(self, fresh: Set[Geometry]) -> None:
        """The `fresh` meshes keep apart, so that editing one does not upload the others again."""
        self._former, self._current, self._fresh = self._current, {}, fresh

    def merge_numbers(self, submeshes: Sequence[Submesh], used: Indices) -> Indices:
        """For each index into `submeshes`, the merged batch that it can join, or -1."""
        meshes = [submesh.geometry for submesh in submeshes]
        sizes = np.array([mesh.vertex_count for mesh in meshes])
        numbers = [2 * (mesh.serial // _MERGE_SIZE) + (mesh in self._fresh) for mesh in meshes]
        is_small = sizes * np.bincount(used, minlength=len(submeshes)) <= _MOST_MERGED_VERTICES
        return np.where(is_small, numbers, -1)[used]

    def merged_batch(self, submeshes: tuple[Submesh, ...]) -> GPUBatch:
        """One batch, in which each submesh still finds its own matrix and material."""
        return self._kept(_merged_batch, submeshes)

    def bvh_table(self, meshes: tuple[Geometry, ...]) -> tuple[GPUTexture, dict[Geometry, int]]:
        """One table that holds the BVHs of these meshes, and where in it each begins."""
        return self._kept(_bvh_table, meshes)

    def _kept(self, make: Callable[[_Members], _Made], members: _Members) -> _Made:
        key = make, members
        if key not in self._current:
            self._current[key] = self._former.get(key) or make(members)
        return cast(_Made, self._current[key])


def _merged_batch(submeshes: Sequence[Submesh]) -> GPUBatch:
    meshes = [submesh.geometry.attributes for submesh in submeshes]
    joined = {
        name: np.concatenate([mesh[name] for mesh in meshes]) for name in min(meshes, key=len)
    }
    sizes = np.array([submesh.geometry.vertex_count for submesh in submeshes])
    vertices = device.vertex_buffers(
        **joined, member=np.arange(len(submeshes)).repeat(sizes)[:, None]
    )
    starts = np.cumsum(sizes) - sizes
    triangles = [
        submesh.triangles + start for submesh, start in zip(submeshes, starts, strict=True)
    ]
    return device.indexed_batch(vertices, device.index_buffer(np.concatenate(triangles)))


def _bvh_table(meshes: Sequence[Geometry]) -> tuple[GPUTexture, dict[Geometry, int]]:
    trees, starts, end = [bvh.NO_TREE], dict.fromkeys(meshes, 0), len(bvh.NO_TREE)
    for mesh in meshes:
        if end + len(mesh.bvh_texels) <= _MOST_TREE_TEXELS:
            starts[mesh], end = end, end + len(mesh.bvh_texels)
            trees.append(mesh.bvh_texels)
    return device.table(np.concatenate(trees)), starts
