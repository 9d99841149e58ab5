"""GPU data that many meshes share, so that one draw call serves them all."""

from collections.abc import Callable, Hashable, Mapping, Sequence, Set
from typing import TypeVar, cast

import numpy as np
from gpu.types import GPUBatch, GPUTexture

from ...cubemap.arrays import Floats, Indices
from .. import device
from ..materials.expressions import MeshAttribute
from . import bvh
from .geometry import Geometry, Submesh

# Of a mesh times its instances. Up to here, a draw call costs Python more than it costs the GPU.
_MOST_MERGED_VERTICES = 1 << 12
# Of meshes that were read one after another. It bounds the work when one joins or leaves.
_MERGE_SIZE = 1024
# A float counts exactly up to here.
_MOST_TREE_TEXELS = 1 << 24

# A submesh, with the attributes that its material reads.
RayPart = tuple[Submesh, tuple[MeshAttribute, ...]]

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

    def ray_table(self, parts: tuple[RayPart, ...]) -> tuple[GPUTexture, dict[RayPart, int]]:
        """The same for submeshes. Each tree is followed by the attributes of its corners."""
        return self._kept(_ray_table, parts)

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
    return _joined_table({mesh: mesh.bvh.texels for mesh in meshes})


def _ray_table(parts: Sequence[RayPart]) -> tuple[GPUTexture, dict[RayPart, int]]:
    return _joined_table({part: _texels_of(*part) for part in parts})


def _texels_of(submesh: Submesh, attributes: tuple[MeshAttribute, ...]) -> Floats:
    if len(submesh.triangles) > bvh.MOST_TRIANGLES:
        return bvh.NO_TREE
    values = (submesh.geometry.graph_attributes[each] for each in attributes)
    corners = submesh.bvh.triangles.ravel()
    return np.concatenate([submesh.bvh.texels, *(each[corners] for each in values)])


def _joined_table(trees: Mapping[_Members, Floats]) -> tuple[GPUTexture, dict[_Members, int]]:
    """A tree that finds no room begins at 0, where an empty one is."""
    kept, starts, end = [bvh.NO_TREE], dict.fromkeys(trees, 0), len(bvh.NO_TREE)
    for key, texels in trees.items():
        if texels is not bvh.NO_TREE and end + len(texels) <= _MOST_TREE_TEXELS:
            starts[key], end = end, end + len(texels)
            kept.append(texels)
    return device.table(np.concatenate(kept)), starts
