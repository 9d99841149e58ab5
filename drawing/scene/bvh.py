"""A bounding volume hierarchy for scene/bvh.glsl: a complete binary tree, split at medians."""

import numpy as np

from ...cubemap.arrays import Floats, Indices

LEAF_SIZE = 4
# Beyond this the tree takes seconds to build, and no ray meets the mesh.
MOST_TRIANGLES = 1 << 19
# Up to here it takes some milliseconds, and is built even while the view or the mesh moves.
QUICK_TRIANGLES = 1 << 12
NO_TREE: Floats = np.zeros((1, 4), np.float32)


def build(corners: Floats, leaf_size: int = LEAF_SIZE) -> tuple[Indices, Floats]:
    """The order of the triangles, `leaf_size` to a leaf, and the low and high corner of each node.

    Node 1 is the root, the children of node n are 2n and 2n + 1, and the second half are leaves.
    A low corner's fourth number is the axis that its node is split along. Node 0 counts the leaves.
    """
    depth = (-(-len(corners) // leaf_size) - 1).bit_length()
    # Some triangles come twice, to fill the tree.
    order: Indices = np.arange(leaf_size << depth) * len(corners) // (leaf_size << depth)
    centres = corners.sum(axis=1).T
    leaves = 1 << depth
    boxes = np.zeros((2 * leaves, 2, 4), np.float32)
    boxes[0, 0, 0] = leaves
    for level in range(depth):
        order = order.reshape(1 << level, -1)
        points = centres[:, order]
        longest = np.ptp(points, axis=2).argmax(axis=0)
        boxes[1 << level : 2 << level, 0, 3] = longest
        along = points[longest, np.arange(len(order))]
        order = np.take_along_axis(order, np.argpartition(along, along.shape[1] // 2), axis=1)

    in_leaves = corners[order.ravel()].reshape(leaves, -1, 3)
    slack = 1e-5 * abs(corners).max()  # Rounding must not let a ray miss a flat box.
    boxes[leaves:, 0, :3], boxes[leaves:, 1, :3] = (
        in_leaves.min(1) - slack,
        in_leaves.max(1) + slack,
    )
    for first in (1 << level for level in reversed(range(depth))):
        children = boxes[2 * first : 4 * first].reshape(first, 2, 2, 4)
        boxes[first : 2 * first, 0, :3] = children[:, :, 0, :3].min(axis=1)
        boxes[first : 2 * first, 1, :3] = children[:, :, 1, :3].max(axis=1)
    return order.ravel(), boxes
