"""UASTC HDR 4x4: the subset of ASTC that Basis Universal transcodes. We use one kind of block.

It has two RGB endpoints of 12 bits and sixteen weights of 3. Colours are interpolated in ASTC's
own logarithmic scale. The layouts are those of the Khronos Data Format Specification.
"""

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats
from ...errors import CubemapError
from .fields import tiled

# The transcoder refuses greater endpoints.
_TOP = 3967
BRIGHTEST = 63_000.0

# A 4 x 4 grid of 3-bit weights, one subset, and the endpoint mode for HDR RGB.
_HEADER = 0x053 | 11 << 13
_WEIGHTS = np.array([0, 9, 18, 27, 37, 46, 55, 64])
# The finer forms of endpoints: the bits of a, b, c and d, and where six movable bits come from.
_FORMS = (
    ((9, 7, 6, 7), "b0.6 b1.6 d0.6 d1.6 d0.5 d1.5"),
    ((9, 8, 6, 6), "b0.6 b1.6 b0.7 b1.7 d0.5 d1.5"),
    ((10, 6, 7, 7), "a.9 c.6 d0.6 d1.6 d0.5 d1.5"),
    ((10, 7, 7, 6), "b0.6 b1.6 a.9 c.6 d0.5 d1.5"),
    ((11, 8, 6, 5), "b0.6 b1.6 b0.7 b1.7 a.9 a.10"),
    ((11, 6, 8, 6), "a.9 a.10 c.7 c.6 d0.5 d1.5"),
    ((12, 7, 7, 5), "b0.6 b1.6 a.11 c.6 a.9 a.10"),
    ((12, 6, 7, 6), "a.9 a.10 a.11 c.6 d0.5 d1.5"),
)
# The byte and the bit of each movable one.
_MOVABLE = (2, 6), (3, 6), (4, 6), (5, 6), (4, 5), (5, 5)
# The orders of the channels that put each one first.
_SWAPS = np.array([(0, 1, 2), (1, 0, 2), (2, 1, 0)])


def encode(colours: Floats) -> NDArray:
    """Turns six faces into blocks of 16 bytes, shaped (6, rows, columns, 16)."""
    tiles = tiled(colours)
    blocks = np.stack([_blocks(face.reshape(-1, 16, 3)) for face in tiles])
    return blocks.reshape(*tiles.shape[:3], 16)


def decode(data: bytes | memoryview, width: int, height: int) -> Floats:
    """Decodes a picture whose blocks are all of our kind."""
    bits = np.unpackbits(np.frombuffer(data, np.uint8).reshape(-1, 16), axis=1, bitorder="little")
    if (bits[:, :17] @ (1 << np.arange(17)) != _HEADER).any():
        raise CubemapError("It holds kinds of ASTC blocks that cannot be read here")
    low, high = _endpoints(bits[:, 17:65].reshape(-1, 6, 8) @ (1 << np.arange(8)))
    weights = _WEIGHTS[bits[:, :79:-1].reshape(-1, 16, 3) @ (1, 2, 4)][..., None]
    scaled = (16 * (low[:, None] * (64 - weights) + high[:, None] * weights) + 32) >> 6
    low_bits = scaled & 2047
    fraction = np.maximum(np.maximum(3 * low_bits, 4 * low_bits - 512), 5 * low_bits - 2048) >> 3
    halves = (scaled >> 11 << 10 | fraction).clip(0, 0x7BFF).astype(np.uint16).view(np.float16)
    rows = halves.reshape(-(-height // 4), -1, 4, 4, 3).swapaxes(1, 2)
    return rows.reshape(4 * len(rows), -1, 3)[:height, :width].astype(np.float32)


def _blocks(colours: Floats) -> NDArray:
    halves = colours.astype(np.float16).view(np.uint16).astype(np.float32)
    exponent, fraction = np.divmod(halves, 1024)
    logarithmic = np.interp(8 * fraction, (0, 1536, 5632, 8192), (0, 512, 1536, 2048))
    texels = (2048 * exponent + logarithmic) / 16
    # An error counts by the light that it adds or loses.
    peaks = np.maximum(colours.max(axis=(1, 2), keepdims=True), 1e-20)
    importance = np.sqrt(colours / peaks) + 0.05
    low, high = _line(texels, importance)
    candidates = [_direct(low, high), *(_in_form(form, low, high) for form in range(len(_FORMS)))]
    misses = (np.subtract(_endpoints(values), (low, high)) for values in candidates)
    errors = [np.square(miss).sum(axis=(0, 2)) for miss in misses]
    chosen = np.array(candidates)[np.argmin(errors, axis=0), np.arange(len(low))]
    weights = _nearest_weights(texels, importance, *_endpoints(chosen))
    bits = np.zeros((len(low), 128), np.uint8)
    bits[:, :17] = _HEADER >> np.arange(17) & 1
    bits[:, 17:65] = (chosen[..., None] >> np.arange(8) & 1).reshape(-1, 48)
    bits[:, :79:-1] = (weights[..., None] >> np.arange(3) & 1).reshape(-1, 48)
    return np.packbits(bits, axis=1, bitorder="little")


def _line(texels: Floats, importance: Floats) -> tuple[Floats, Floats]:
    """Fits each block's two ends: its darkest and brightest texels, and then by least squares."""
    blocks, sums = np.arange(len(texels)), texels.sum(axis=2)
    low, high = texels[blocks, sums.argmin(axis=1)], texels[blocks, sums.argmax(axis=1)]
    for _ in range(2):
        shares = _WEIGHTS[_nearest_weights(texels, importance, low, high)][..., None] / 64
        weights = importance**2 / (importance**2).sum(axis=1, keepdims=True)
        middle = (weights * shares).sum(axis=1, keepdims=True)
        mean = (weights * texels).sum(axis=1, keepdims=True)
        spread = (weights * (shares - middle) ** 2).sum(axis=1)
        slope = (weights * (shares - middle) * (texels - mean)).sum(axis=1) / (spread + 1e-6)
        low = (mean[:, 0] - slope * middle[:, 0]).clip(0, _TOP - 32)
        high = (low + slope).clip(0, _TOP - 32)
    return low, high


def _nearest_weights(texels: Floats, importance: Floats, low: Floats, high: Floats) -> NDArray:
    span = (high - low)[:, None] * importance
    squared_length = (span**2).sum(axis=2) + 1e-9
    along = ((texels - low[:, None]) * importance * span).sum(axis=2) / squared_length
    return np.rint(7 * along).clip(0, 7).astype(int)


def _direct(low: Floats, high: Floats) -> NDArray:
    """Returns the six bytes of the coarsest form, which can hold any endpoints."""
    values = np.rint(np.stack([low, high], axis=2) / [[16], [16], [32]]).astype(int).reshape(-1, 6)
    return values | (0, 0, 0, 0, 128, 128)


def _in_form(form: int, low: Floats, high: Floats) -> NDArray:
    """Returns the six bytes of a form that stores differences from the largest channel."""
    (a_bits, b_bits, c_bits, d_bits), movable = _FORMS[form]
    major, step = high.argmax(axis=1), 1 << 12 - a_bits
    low, high = (np.take_along_axis(end, _SWAPS[major], axis=1).T / step for end in (low, high))
    a = np.rint(high[0]).astype(int)
    c = np.rint(a - low[0]).astype(int).clip(0, (1 << c_bits) - 1)
    b = np.rint(a - high[1:]).astype(int).clip(0, (1 << b_bits) - 1)
    d = np.rint(a - b - c - low[1:]).astype(int).clip(-(1 << d_bits - 1), (1 << d_bits - 1) - 1)
    fields = {"a": a, "c": c, "b0": b[0], "b1": b[1], "d0": d[0], "d1": d[1]}
    values = np.array([a & 255, c & 63 | (a >> 8 & 1) << 6, *(b & 63), *(d & 31)])
    for (byte, bit), source in zip(_MOVABLE, movable.split(), strict=True):
        name, place = source.split(".")
        values[byte] |= (fields[name] >> int(place) & 1) << bit
    values[1:4] |= (form >> np.arange(3)[:, None] & 1) << 7
    values[4:] |= (major >> np.arange(2)[:, None] & 1) << 7
    return values.T


def _endpoints(values: NDArray) -> tuple[NDArray, NDArray]:
    """Returns the low and the high end that each block's six bytes stand for."""
    tops = values >> 7
    forms, majors = tops[:, 1:4] @ (1, 2, 4), tops[:, 4:] @ (1, 2)
    direct = (values & (255, 255, 255, 255, 127, 127)) * (16, 16, 16, 16, 32, 32)
    low, high = direct[:, 0::2].copy(), direct[:, 1::2].copy()
    for form, ((a_bits, _, _, d_bits), movable) in enumerate(_FORMS):
        chosen = (forms == form) & (majors < 3)
        v = values[chosen].T
        fields = {"a": v[0] | (v[1] >> 6 & 1) << 8, "c": v[1] & 63}
        fields |= {"b0": v[2] & 63, "b1": v[3] & 63, "d0": v[4] & 31, "d1": v[5] & 31}
        for (byte, bit), source in zip(_MOVABLE, movable.split(), strict=True):
            name, place = source.split(".")
            fields[name] |= (v[byte] >> bit & 1) << int(place)
        sign = 1 << d_bits - 1
        tip = fields["a"] - np.array([0 * v[0], fields["b0"], fields["b1"]])
        drops = (np.array([0 * v[0], fields["d0"], fields["d1"]]) ^ sign) - sign
        for end, ends in ((tip - fields["c"] - drops, low), (tip, high)):
            scaled = (end.T << 12 - a_bits).clip(0, 4095)
            ends[chosen] = np.take_along_axis(scaled, _SWAPS[majors[chosen]], axis=1)
    return low, high
