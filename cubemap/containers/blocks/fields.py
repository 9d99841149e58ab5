"""What the two encoders share: cutting pictures up, choosing indices, and packing bits."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...arrays import Bytes, Floats, Indices, bands
from .lines import ANCHORS, PARTITIONS, LineFitter, Lines, places_on

_BLOCKS_AT_ONCE = 1 << 14

# Blocks in one mode, as two words of 64 bits each, and their squared errors.
Candidate = tuple[NDArray, Floats]
# From blocks and the lines that fit them to their encoding in each mode.
_Modes = Callable[[Floats, Lines], Iterable[Candidate]]


def tiled(faces: Floats) -> Floats:
    """Cuts faces into blocks, shaped (6, rows, columns, 4, 4, 3)."""
    side, lack = -(-faces.shape[1] // 4), -faces.shape[1] % 4
    padded = np.pad(faces, ((0, 0), (0, lack), (0, lack), (0, 0)), "edge")
    return padded.reshape(6, side, 4, side, 4, 3).swapaxes(2, 3)


def encoded(faces: Floats, partitions: int, fit: LineFitter, candidates_for: _Modes) -> Bytes:
    """The blocks of each face, in rows from the top."""
    tiles, words = tiled(faces), []
    blocks = tiles.reshape(-1, 16, 3)
    for some in (blocks[band] for band in bands(len(blocks), 1, _BLOCKS_AT_ONCE)):
        candidates = candidates_for(some, fit(some, partitions))
        options, errors = map(np.array, zip(*candidates, strict=True))
        words.append(options[errors.argmin(axis=0), np.arange(len(some))])
    return np.concatenate(words).astype("<u8").view(np.uint8).reshape(*tiles.shape[:3], 16)


def _anchors(partition: Indices | None, count: int) -> list[Indices]:
    first = np.zeros(count, np.intp)
    return [first] if partition is None else [first, ANCHORS[partition]]


def towards_anchors(blocks: Floats, ends: Floats, partition: Indices | None) -> Floats:
    """Turns each line so that it starts near its anchor, whose index must begin with a 0."""
    anchors = np.stack(_anchors(partition, len(blocks)), axis=1)
    texels = np.take_along_axis(blocks, anchors[..., None], axis=1)
    gaps = ((ends - texels[:, :, None]) ** 2).sum(axis=3, keepdims=True)
    return np.where(gaps[:, :, :1] > gaps[:, :, 1:], ends[:, :, ::-1], ends)


def index_word(
    blocks: Floats, ends: Floats, partition: Indices | None, bits: int
) -> tuple[NDArray, Floats]:
    """The indices for decoded `ends`, at the top of the second word; and the squared errors."""
    last, rows = (1 << bits) - 1, np.arange(len(blocks))
    ends = ends.astype(np.float32)
    starts, spans = ends[:, :, 0], ends[:, :, 1] - ends[:, :, 0]
    places, start, span = places_on(blocks, starts[:, 0], spans[:, 0]), starts[:, :1], spans[:, :1]
    if partition is not None:
        is_second = PARTITIONS.astype(bool)[partition]
        places = np.where(is_second, places_on(blocks, starts[:, 1], spans[:, 1]), places)
        start, span = (np.where(is_second[..., None], v[:, 1:], v[:, :1]) for v in (starts, spans))
    indices, widths = np.rint(places * last), np.full(places.shape, bits, np.uint8)
    for anchor in _anchors(partition, len(blocks)):
        indices[rows, anchor] = indices[rows, anchor].clip(0, last // 2)
        widths[rows, anchor] -= 1
    weights = np.rint(indices * np.float32(64 / last)) / np.float32(64)
    misses = np.floor(start + span * weights[..., None] + np.float32(0.5)) - blocks
    shifts = np.cumsum(widths, axis=1, dtype=np.uint8) - widths + (64 - widths[0].sum())
    word = (indices.astype(np.uint64) << shifts.astype(np.uint64)).sum(axis=1)
    return word, np.einsum("ntc,ntc->n", misses, misses)


def packed(fields: Iterable[tuple[ArrayLike, int]], indices: NDArray) -> NDArray:
    """Lays out the lowest bits of each field from bit 0 on. The shape is (blocks, 2)."""
    words, position = [np.zeros_like(indices), indices.copy()], 0
    for values, width in fields:
        bits = (np.asarray(values) & (1 << width) - 1).astype(np.uint64)
        words[position // 64] |= bits << np.uint64(position % 64)
        if position < 64 < position + width:
            words[1] |= bits >> np.uint64(64 - position)
        position += width
    return np.stack(words, axis=1)
