"""Unsigned BC6H. Lines run through the bits of half floats, and so about through the logarithm."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Bytes, Floats, Indices
from .fields import Candidate, encoded, index_word, packed, towards_anchors
from .lines import LineFitter, Lines


class _Mode(NamedTuple):
    code: str
    # Of the first end.
    bits: int
    # Of the other ends, for each channel: as differences from the first, or whole if None.
    deltas: tuple[int, int, int] | None
    # As in the specification: a channel, one of the ends w x y z, and its bits from last to first.
    layout: str


_BASE = "rw9:0 gw9:0 bw9:0"
_BASE_7 = "rw6:0 bz0 bz1 by4 gw6:0 by5 bz2 gy4 bw6:0 bz3 bz5 bz4"
_BASE_6 = "rw5:0 gz4 bz0 bz1 by4 gw5:0 gy5 by5 bz2 gy4 bw5:0 gz5 bz3 bz5 bz4"
_DELTAS_555 = "rx4:0 gz4 gy3:0 gx4:0 bz0 gz3:0 bx4:0 bz1 by3:0 ry4:0 bz2 rz4:0 bz3"
_DELTAS_655 = "rx5:0 gy3:0 gx4:0 bz0 gz3:0 bx4:0 bz1 by3:0 ry5:0 rz5:0"
_DELTAS_565 = "rx4:0 gz4 gy3:0 gx5:0 gz3:0 bx4:0 bz1 by3:0 ry4:0 bz2 rz4:0 bz3"
_DELTAS_556 = "rx4:0 gz4 gy3:0 gx4:0 bz0 gz3:0 bx5:0 by3:0 ry4:0 bz2 rz4:0 bz3"
_DELTAS_666 = "rx5:0 gy3:0 gx5:0 gz3:0 bx5:0 by3:0 ry5:0 rz5:0"
# The finest first. The last of each takes any ends.
_SINGLE = (
    _Mode("01011", 12, (8, 8, 8), f"{_BASE} rx7:0 rw11 rw10 gx7:0 gw11 gw10 bx7:0 bw11 bw10"),
    _Mode("00111", 11, (9, 9, 9), f"{_BASE} rx8:0 rw10 gx8:0 gw10 bx8:0 bw10"),
    _Mode("00011", 10, None, f"{_BASE} rx9:0 gx9:0 bx9:0"),
)
_DOUBLE = (
    _Mode("00", 10, (5, 5, 5), f"gy4 by4 bz4 {_BASE} {_DELTAS_555}"),
    _Mode("01110", 9, (5, 5, 5), f"rw8:0 by4 gw8:0 gy4 bw8:0 bz4 {_DELTAS_555}"),
    _Mode("10010", 8, (6, 5, 5), f"rw7:0 gz4 by4 gw7:0 bz2 gy4 bw7:0 bz3 bz4 {_DELTAS_655}"),
    _Mode("10110", 8, (5, 6, 5), f"rw7:0 bz0 by4 gw7:0 gy5 gy4 bw7:0 gz5 bz4 {_DELTAS_565}"),
    _Mode("11010", 8, (5, 5, 6), f"rw7:0 bz1 by4 gw7:0 by5 gy4 bw7:0 bz5 bz4 {_DELTAS_556}"),
    _Mode("01", 7, (6, 6, 6), f"gy5 gz4 gz5 {_BASE_7} {_DELTAS_666}"),
    _Mode("11110", 6, None, f"{_BASE_6} {_DELTAS_666}"),
)


def encode(faces: Floats, fit: LineFitter) -> Bytes:
    # A decoder multiplies by 31 / 64 and rounds down.
    halves = abs(faces).astype(np.float16).view(np.uint16)
    return encoded((halves + np.float32(0.5)) * np.float32(64 / 31), 32, fit, _candidates)


def _candidates(blocks: Floats, lines: Lines) -> Iterator[Candidate]:
    yield _in_finest_mode(blocks, lines.single, None, _SINGLE)
    yield _in_finest_mode(blocks, lines.double, lines.partition, _DOUBLE)


def _in_finest_mode(
    blocks: Floats, lines: Floats, partition: Indices | None, modes: Sequence[_Mode]
) -> Candidate:
    ends = towards_anchors(blocks, lines, partition).reshape(len(blocks), -1, 3)
    decoded, words = np.empty_like(ends), np.empty((len(blocks), 2), np.uint64)
    waiting = np.arange(len(blocks))
    for mode in modes:
        top = (1 << mode.bits) - 1
        codes = (ends[waiting] * 2.0 ** (mode.bits - 16)).clip(0, top).astype(int)
        stored, fits = codes.copy(), np.ones(len(codes), bool)
        if mode.deltas:
            stored[:, 1:] -= codes[:, :1]
            reach = 1 << np.array(mode.deltas) - 1
            fits = ((-reach <= stored[:, 1:]) & (stored[:, 1:] < reach)).all(axis=(1, 2))
        taken, codes, waiting = waiting[fits], codes[fits], waiting[~fits]
        middles = (codes << 16 | 0x8000) >> mode.bits
        decoded[taken] = np.where(codes == top, 0xFFFF, middles * (codes > 0))
        parting = [] if partition is None else [(partition[taken], 5)]
        fields = [*_fields(mode, stored[fits]), *parting]
        words[taken] = packed(fields, np.zeros(len(taken), np.uint64))
    index_bits = 4 if partition is None else 3
    word, errors = index_word(blocks, decoded.reshape(lines.shape), partition, index_bits)
    words[:, 1] |= word
    return words, errors


def _fields(mode: _Mode, stored: Indices) -> Iterator[tuple[ArrayLike, int]]:
    yield int(mode.code, 2), len(mode.code)
    for channel, end, last, first in re.findall(r"([rgb])([w-z])(\d+):?(\d*)", mode.layout):
        lowest = int(first or last)
        yield stored[:, "wxyz".index(end), "rgb".index(channel)] >> lowest, int(last) - lowest + 1
