"""The lines that fit a block best. shaders/compression/fit_lines.frag.glsl does the same."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Indices

# The ways to part a block in two: a bit for each texel of the second part. BC6H has the first 32.
_PARTITION_BITS = """
    cccc 8888 eeee ecc8 c880 feec fec8 ec80 c800 ffec fe80 e800 ffe8 ff00 fff0 f000
    f710 008e 7100 08ce 008c 7310 3100 8cce 088c 3110 6666 366c 17e8 0ff0 718e 399c
    aaaa f0f0 5a5a 33cc 3c3c 55aa 9696 a55a 73ce 13c8 324c 3bdc 6996 c33c 9966 0660
    0272 04e4 4e40 2720 c936 936c 39c6 639c 9336 9cc6 817e e718 ccf0 0fcc 7744 ee22
"""
PARTITION_MASKS = np.array([int(word, 16) for word in _PARTITION_BITS.split()])
PARTITIONS = PARTITION_MASKS[:, None] >> np.arange(16) & 1
# The texel of the second part whose index is stored without its highest bit.
_ANCHOR_DIGITS = "fffffffffffffffff282288f28228822ff6828ff28222ff66268ff22fffff22f"
ANCHORS = np.array([int(digit, 16) for digit in _ANCHOR_DIGITS])

# What eight steps leave of the spread along a line, as a share of its square.
_STEP_LOSS = 1 / 64
_REFINEMENTS = 2


class Lines(NamedTuple):
    """For each block. Ends have the shape (blocks, lines, 2, 3)."""

    single: Floats
    partition: Indices
    double: Floats


# From blocks of the shape (blocks, 16, 3), and how many partitions there are.
LineFitter = Callable[[Floats, int], Lines]


def fit_lines(blocks: Floats, partitions: int) -> Lines:
    partition = _best_partition(blocks, partitions)
    second = PARTITIONS[partition].astype(np.float32)
    double = np.stack([_line(blocks, members, 8) for members in (1 - second, second)], axis=1)
    return Lines(_line(blocks, np.ones_like(second), 16)[:, None], partition, double)


def _best_partition(blocks: Floats, count: int) -> Indices:
    centred = (blocks - blocks.mean(axis=1, keepdims=True)).transpose(2, 0, 1)
    squares = centred[:, None] * centred
    costs = np.zeros((len(blocks), count), np.float32)
    for members in np.array([PARTITIONS[:count].T, 1 - PARTITIONS[:count].T], np.float32):
        sums = centred @ members
        scatter = squares @ members - sums[:, None] * sums / members.sum(axis=0)
        costs += np.trace(scatter) - (1 - _STEP_LOSS) * _main_axis(scatter)[1]
    return costs.argmin(axis=1)


def _main_axis(scatter: Floats) -> tuple[Floats, Floats]:
    """By power iteration: the axis of symmetric matrices (3, 3, ...), and the spread along it."""
    axis = scatter[0] + 0.9 * scatter[1] + 0.7 * scatter[2]
    for _ in range(3):
        unit = axis / np.sqrt((axis * axis).sum(axis=0) + 1e-20)
        axis = scatter[0] * unit[0] + scatter[1] * unit[1] + scatter[2] * unit[2]
    return unit, (axis * unit).sum(axis=0)


def _line(blocks: Floats, members: Floats, steps: int) -> Floats:
    """Spans the members along their main axis, and is then fitted to their steps."""
    count = members.sum(axis=1, keepdims=True)
    mean = (members[:, None] @ blocks)[:, 0] / count
    centred = (blocks - mean[:, None]) * members[..., None]
    axis = _main_axis((centred.swapaxes(1, 2) @ centred).transpose(1, 2, 0))[0].T
    along = (centred @ axis[..., None])[..., 0]
    low, high = along.min(axis=1, keepdims=True), along.max(axis=1, keepdims=True)
    start, span = axis * low, axis * (high - low)
    for _ in range(_REFINEMENTS):
        place = np.rint(places_on(centred, start, span) * (steps - 1)) / (steps - 1)
        middle = (place * members).sum(axis=1, keepdims=True) / count
        offset = (place - middle) * members
        spread = np.maximum((offset * offset).sum(axis=1, keepdims=True), 1e-6)
        span = (offset[:, None] @ centred)[:, 0] / spread
        start = -middle * span
    return mean[:, None] + np.stack([start, start + span], axis=1)


def places_on(blocks: Floats, start: Floats, span: Floats) -> NDArray:
    """From 0 to 1, for each texel on its block's line."""
    scaled = span / np.maximum((span * span).sum(axis=1, keepdims=True), 1e-9)
    return ((blocks @ scaled[..., None])[..., 0] - (start * scaled).sum(axis=1)[:, None]).clip(0, 1)
