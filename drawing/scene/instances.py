"""Where each instance stands: the table that instances.glsl reads."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...cubemap.arrays import Floats, Indices
from .. import device

# What Blender alone draws, whatever the material, and what it draws before everything else.
ROLE_LEFT_TO_BLENDER, ROLE_IN_FRONT = 1, 2
NO_BOUNDS = np.array([3 * [np.inf], 3 * [-np.inf]])


class Instances:
    """`rows` has the shape (instances, 4, 4): three rows of a matrix, then a colour and a role."""

    def __init__(self) -> None:
        self.rows: Floats = np.zeros((0, 4, 4), np.float32)
        self.texture = self.info_texture = device.placeholder()
        self._info_key: tuple[Sequence[int], bytes] = [], b""

    def replace(self, rows: Floats) -> None:
        rows = np.nan_to_num(rows, posinf=0, neginf=0)
        if rows.shape == self.rows.shape:
            changed = np.flatnonzero((rows != self.rows).any(axis=(1, 2)))
            if len(changed) <= len(rows) // 4 + 1:
                self.update(changed, rows[changed])
                return
        self.rows, self.texture = rows, device.table(rows)

    def replace_info(self, seeds: Sequence[int], infos: ArrayLike) -> None:
        """For nodes/object_info.glsl. Each of `infos` is what `object_info` gives."""
        given = np.reshape(infos, (-1, 3))
        if self._info_key == (key := (seeds, given.tobytes())):
            return
        words = np.array(seeds, np.int64).astype(np.uint32)
        random = np.where(given[:, 2] > 0, words, _lookup3(words)) / 0xFFFFFFFF
        self._info_key, self.info_texture = key, device.table(np.column_stack([random, given]))

    def update(self, indices: Indices, rows: Floats) -> None:
        if len(indices):
            self.rows[indices] = np.nan_to_num(rows, posinf=0, neginf=0)
            texels = 4 * indices[:, None] + np.arange(4)
            device.update_table(self.texture, texels.ravel(), self.rows[indices].reshape(-1, 4))


def world_bounds(rows: Floats, bounds: Floats) -> Floats:
    """The low and high corner of a box around these instances of one box, or of a box each."""
    boxes = world_boxes(rows, bounds)
    return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])


def world_boxes(rows: Floats, bounds: Floats) -> Floats:
    """The same for each instance by itself."""
    low, high = bounds[..., 0, :, None], bounds[..., 1, :, None]
    centres = (rows[:, :3, :3] @ (low + high))[..., 0] / 2 + rows[:, :3, 3]
    reach = (abs(rows[:, :3, :3]) @ (high - low))[..., 0] / 2
    return np.stack([centres - reach, centres + reach], axis=1)


def union(first: Floats, second: Floats) -> Floats:
    return np.array([np.minimum(first[0], second[0]), np.maximum(first[1], second[1])])


@lru_cache(maxsize=1 << 16)
def seed_of_name(name: str) -> int:
    """What Cycles makes an object's random number from, unless it is an instance."""
    seed = 0
    for byte in np.frombuffer(name.encode(errors="replace"), np.int8).tolist():
        seed = (37 * seed + byte) & 0xFFFFFFFF
    return seed


def _lookup3(words: NDArray) -> NDArray:
    """Of each word and a zero, as in nodes/hash.glsl."""
    start = np.full_like(words, 0xDEADBEEF + 8 + 13)
    a, b, c = start, start + words, start
    for by in (14, 11, 25, 16, 4, 14, 24):
        a, b, c = b, c, (a ^ c) - (c << np.uint32(by) | c >> np.uint32(32 - by))
    return c
