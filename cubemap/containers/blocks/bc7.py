"""Opaque BC7 in three modes: 6 with one line, and 1 and 3 with two."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Bytes, Floats, Indices
from ...color import linear_to_bytes
from .fields import Candidate, encoded, index_word, packed, towards_anchors
from .lines import LineFitter, Lines


def encode(faces: Floats, fit: LineFitter) -> Bytes:
    return encoded(linear_to_bytes(faces).astype(np.float32), 64, fit, _candidates)


def _candidates(blocks: Floats, lines: Lines) -> Iterator[Candidate]:
    # The lowest bit is shared with the alpha, which must be 255.
    codes, ends = _rounded(towards_anchors(blocks, lines.single, None), 7, 1)
    word, errors = index_word(blocks, ends, None, 4)
    opaque = [(127, 7), (127, 7), (3, 2)]
    yield packed([(1 << 6, 7), *_by_channel(codes, 7), *opaque], word), errors

    double = towards_anchors(blocks, lines.double, lines.partition)
    # In mode 1 the two ends of a line share their lowest bit.
    for mode, bits, index_bits, sharing in ((1, 6, 3, (2, 3)), (3, 7, 2, (3,))):
        gaps = (_rounded(double, bits, low)[1] - double for low in (0, 1))
        misses = [(gap**2).sum(sharing, keepdims=True) for gap in gaps]
        lowest = (misses[1] < misses[0]).astype(int)
        codes, ends = _rounded(double, bits, lowest)
        word, errors = index_word(blocks, ends, lines.partition, index_bits)
        low_bits = [(bit, 1) for bit in lowest.reshape(len(blocks), -1).T]
        fields = [(1 << mode, mode + 1), (lines.partition, 6), *_by_channel(codes, bits), *low_bits]
        yield packed(fields, word), errors


def _rounded(ends: Floats, bits: int, lowest: Indices | int) -> tuple[Indices, Floats]:
    """The codes, and the bytes that they give together with a `lowest` bit."""
    exact = (ends * ((2 << bits) - 1) / 255 - lowest) / 2
    codes = np.rint(exact).clip(0, (1 << bits) - 1).astype(int)
    shifted = (codes << 1 | lowest) << 7 - bits
    return codes, (shifted | shifted >> bits + 1).astype(np.float32)


def _by_channel(codes: Indices, bits: int) -> list[tuple[Indices, int]]:
    return [(channel, bits) for channel in np.moveaxis(codes, 3, 1).reshape(len(codes), -1).T]
