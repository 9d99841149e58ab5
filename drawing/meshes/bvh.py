"""Bounding volume hierarchies for scene/bvh.glsl: complete binary trees, split at medians."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from ...cubemap.arrays import Floats, Indices, bands
from ...shaders import constant
from .geometry import Geometry

LEAF_SIZE = constant("LEAF_SIZE")
# Beyond this the tree takes seconds to build, and no ray meets the mesh.
MOST_TRIANGLES = 1 << 19
NO_TREE: Floats = np.zeros((1, 4), np.float32)

# So many triangles are handled in one step, which then takes a few milliseconds.
_STEP = 1 << 15


class Bvh(NamedTuple):
    """The tree of some triangles."""

    # The boxes and then the triangles, each as rows of `vec4`s.
    texels: list[Floats]
    # In the order of the leaves.
    triangles: Indices


def mesh_tree(geometry: Geometry, triangles: Indices) -> Generator[None, None, Bvh]:
    """Builds the tree of some triangles of a mesh, in short steps."""
    points = geometry.attributes["position"]
    boxes = np.empty((len(triangles), 2, 3), np.float32)
    for part in bands(len(triangles), 1, _STEP):
        first, second, third = points[triangles[part].T]
        boxes[part, 0] = np.minimum(np.minimum(first, second), third)
        boxes[part, 1] = np.maximum(np.maximum(first, second), third)
        yield
    order, nodes = yield from build(boxes, LEAF_SIZE)
    texels: list[Floats] = [nodes.reshape(-1, 4)]
    ordered = triangles[order]
    for part in bands(len(ordered), 1, _STEP):
        yield
        texels.append(geometry.triangle_texels(ordered[part]).reshape(-1, 4))
    return Bvh(texels, ordered)


def build(boxes: Floats, leaf_size: int) -> Generator[None, None, tuple[Indices, Floats]]:
    """Returns the order of the boxes, `leaf_size` to a leaf, and the two corners of each node.

    Node 1 is the root, the children of node n are 2n and 2n + 1, and the second half are leaves.
    A low corner's fourth number is the axis that its node is split along. Node 0 counts the leaves.
    """
    depth = (-(-len(boxes) // leaf_size) - 1).bit_length()
    leaves = 1 << depth
    # Some boxes come twice, to fill the tree.
    order: Indices = np.arange(leaf_size * leaves) * len(boxes) // (leaf_size * leaves)
    centres = np.ascontiguousarray((boxes[:, 0] + boxes[:, 1]).T)
    nodes = np.zeros((2 * leaves, 2, 4), np.float32)
    nodes[0, 0, 0] = leaves
    for level in range(depth):
        rows, axes = order.reshape(1 << level, -1), nodes[1 << level : 2 << level, 0, 3]
        for part in bands(len(rows), rows.shape[1], _STEP):
            axes[part] = yield from _split(rows[part], centres)
    slack = 1e-5 * max(boxes.max(), -boxes.min())  # Rounding must not let a ray miss a flat box.
    for part in bands(leaves, leaf_size, _STEP):
        members = boxes[order.reshape(leaves, -1)[part].T]
        nodes[leaves:][part, 0, :3] = members[:, :, 0].min(axis=0) - slack
        nodes[leaves:][part, 1, :3] = members[:, :, 1].max(axis=0) + slack
        yield
    for first in (1 << level for level in reversed(range(depth))):
        left, right = nodes[2 * first : 4 * first : 2], nodes[2 * first + 1 : 4 * first : 2]
        nodes[first : 2 * first, 0, :3] = np.minimum(left[:, 0, :3], right[:, 0, :3])
        nodes[first : 2 * first, 1, :3] = np.maximum(left[:, 1, :3], right[:, 1, :3])
    return order, nodes


def _split(rows: Indices, centres: Floats) -> Generator[None, None, Indices]:
    """Parts each row at the median of its longest axis, in place, and returns those axes."""
    pause = [None] * (rows.size >= _STEP)
    longest = np.ptp(centres[:, rows[:, :: rows.shape[1] // 4096 | 1]], axis=2).argmax(axis=0)
    along = centres.ravel()[rows + longest[:, None] * centres.shape[1]]
    yield from pause
    order = np.argpartition(along, along.shape[1] // 2)
    yield from pause
    rows[:] = np.take_along_axis(rows, order, axis=1)
    yield from pause
    return longest
