"""Boxes round instances, and their random numbers."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..cubemap.arrays import Floats, Indices


def bounds_of(boxes: Floats) -> Floats:
    """Returns the low and the high corner of a box round some boxes."""
    return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])


def world_boxes(rows: Floats, bounds: Floats) -> Floats:
    """Returns a box in the world for each instance, given its matrix and its mesh's box."""
    low, high = bounds[..., 0, :, None], bounds[..., 1, :, None]
    centres = (rows[:, :3, :3] @ (low + high))[..., 0] / 2 + rows[:, :3, 3]
    reach = (abs(rows[:, :3, :3]) @ (high - low))[..., 0] / 2
    return np.stack([centres - reach, centres + reach], axis=1)


def morton_codes(boxes: Floats) -> Indices:
    """Returns numbers that put boxes which are near each other next to each other."""
    centres = boxes.mean(axis=1) - boxes[:, 0].min(axis=0)
    cells = (centres * (31 / max(centres.max(), 1e-30))).astype(np.int32)
    spread = np.array([int("00".join(f"{number:05b}"), 2) for number in range(32)], np.int32)
    return spread[cells] @ np.array([1, 2, 4], np.int32)


def random_numbers(seeds: Indices, is_instance: NDArray) -> Floats:
    """Returns what the Object Info node's Random gives in Cycles."""
    words = seeds.astype(np.uint32)
    return np.where(is_instance, words, _lookup3(words)) / 0xFFFFFFFF


@lru_cache(maxsize=1 << 16)
def seed_of_name(name: str) -> int:
    """Returns what Cycles makes an object's random number from, unless it is an instance."""
    seed = 0
    for byte in np.frombuffer(name.encode(errors="replace"), np.int8).tolist():
        seed = (37 * seed + byte) & 0xFFFFFFFF
    return seed


def _lookup3(words: NDArray) -> NDArray:
    """Returns Jenkins' lookup3 hash of each word and a zero."""
    start = np.full_like(words, 0xDEADBEEF + 8 + 13)
    a, b, c = start, start + words, start
    for by in (14, 11, 25, 16, 4, 14, 24):
        a, b, c = b, c, (a ^ c) - (c << np.uint32(by) | c >> np.uint32(32 - by))
    return c
