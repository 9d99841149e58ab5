"""GPU data that many meshes share, so that one draw call serves them all."""

from collections.abc import Callable, Hashable, Sequence, Set
from typing import Any

import numpy as np
from gpu.types import GPUBatch, GPUTexture

from ...cubemap.faces import Indices
from .. import device
from . import bvh
from .geometry import Geometry, Part

# Of a mesh times its instances. Up to here, a draw call costs Python more than it costs the GPU.
_MOST_BUNDLED_VERTICES = 1 << 12
# Of meshes that were read one after another. It bounds the work when one joins or leaves.
_BUNDLE_SIZE = 1024
# A float counts exactly up to here.
_MOST_TREE_TEXELS = 1 << 24


class Pools:
    """Each is kept for as long as every new layout of the snapshot asks for it again."""

    def __init__(self) -> None:
        self._current: dict[Hashable, Any] = {}
        self._former: dict[Hashable, Any] = {}
        self._fresh: Set[Geometry] = set()

    def begin_layout(self, fresh: Set[Geometry]) -> None:
        """The `fresh` meshes keep apart, so that editing one does not upload the others again."""
        self._former, self._current, self._fresh = self._current, {}, fresh

    def bundle_numbers(self, parts: Sequence[Part], used: Indices) -> Indices:
        """For each index into `parts`, the bundle that it can join, or -1."""
        meshes = [part.geometry for part in parts]
        sizes = np.array([mesh.vertex_count for mesh in meshes])
        numbers = [2 * (mesh.serial // _BUNDLE_SIZE) + (mesh in self._fresh) for mesh in meshes]
        is_small = sizes * np.bincount(used, minlength=len(parts)) <= _MOST_BUNDLED_VERTICES
        return np.where(is_small, numbers, -1)[used]

    def bundle(self, parts: tuple[Part, ...]) -> GPUBatch:
        """One batch, in which each part still finds its own matrix and material."""
        return self._kept(_bundle, parts)

    def forest(self, meshes: tuple[Geometry, ...]) -> tuple[GPUTexture, dict[Geometry, int]]:
        """A table of their trees, and where each begins."""
        return self._kept(_forest, meshes)

    def _kept(self, make: Callable[[Any], Any], members: Hashable) -> Any:
        key = make, members
        if key not in self._current:
            self._current[key] = self._former.get(key) or make(members)
        return self._current[key]


def _bundle(parts: Sequence[Part]) -> GPUBatch:
    meshes = [part.geometry.attributes for part in parts]
    joined = {name: np.concatenate([mesh[name] for mesh in meshes]) for name in meshes[0]}
    sizes = np.array([part.geometry.vertex_count for part in parts])
    vertices = device.vertex_buffers(**joined, member=np.arange(len(parts)).repeat(sizes)[:, None])
    starts = np.cumsum(sizes) - sizes
    triangles = [part.triangles + start for part, start in zip(parts, starts, strict=True)]
    return device.indexed_batch(vertices, np.concatenate(triangles))


def _forest(meshes: Sequence[Geometry]) -> tuple[GPUTexture, dict[Geometry, int]]:
    trees, starts, end = [bvh.NO_TREE], dict.fromkeys(meshes, 0), len(bvh.NO_TREE)
    for mesh in meshes:
        if end + len(mesh.tree) <= _MOST_TREE_TEXELS:
            starts[mesh], end = end, end + len(mesh.tree)
            trees.append(mesh.tree)
    return device.table(np.concatenate(trees)), starts
