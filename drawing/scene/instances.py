"""Where each instance stands: the table that instances.glsl reads."""

import numpy as np

from ...cubemap.arrays import Floats, Indices
from .. import device

# What Blender alone draws, whatever the material, and what it draws before everything else.
ROLE_LEFT_TO_BLENDER, ROLE_IN_FRONT = 1, 2
NO_BOUNDS = np.array([3 * [np.inf], 3 * [-np.inf]])


class Instances:
    """`rows` has the shape (instances, 4, 4): three rows of a matrix, then a colour and a role."""

    def __init__(self) -> None:
        self.rows: Floats = np.zeros((0, 4, 4), np.float32)
        self.texture = device.placeholder()

    def replace(self, rows: Floats) -> None:
        rows = np.nan_to_num(rows, posinf=0, neginf=0)
        if rows.shape == self.rows.shape:
            changed = np.flatnonzero((rows != self.rows).any(axis=(1, 2)))
            if len(changed) <= len(rows) // 4 + 1:
                self.update(changed, rows[changed])
                return
        self.rows, self.texture = rows, device.table(rows)

    def update(self, indices: Indices, rows: Floats) -> None:
        if len(indices):
            self.rows[indices] = np.nan_to_num(rows, posinf=0, neginf=0)
            texels = 4 * indices[:, None] + np.arange(4)
            device.update_table(self.texture, texels.ravel(), self.rows[indices].reshape(-1, 4))


def world_bounds(rows: Floats, bounds: Floats) -> Floats:
    """The low and high corner of a box around these instances of one box, or of a box each."""
    low, high = bounds[..., 0, :, None], bounds[..., 1, :, None]
    centres = (rows[:, :3, :3] @ (low + high))[..., 0] / 2 + rows[:, :3, 3]
    reach = (abs(rows[:, :3, :3]) @ (high - low))[..., 0] / 2
    return np.array([(centres - reach).min(axis=0), (centres + reach).max(axis=0)])


def union(first: Floats, second: Floats) -> Floats:
    return np.array([np.minimum(first[0], second[0]), np.maximum(first[1], second[1])])
