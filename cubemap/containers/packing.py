"""The encodings that we write."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..color import HALF_MAX, linear_to_bytes
from . import encodings


@dataclass(frozen=True)
class Packing:
    """How colours are turned into the texels of an encoding."""

    encoding: encodings.Encoding
    brightest: float
    # From colours within range, and whether to dither, to texels.
    pack: Callable[[Floats, bool], NDArray]

    def packed(self, colours: Floats, dither: bool) -> NDArray:
        return self.pack(colours.clip(0, self.brightest), dither)


def _with_alpha(colours: NDArray, opaque: float) -> NDArray:
    return np.concatenate([colours, np.full_like(colours[..., :1], opaque)], axis=-1)


def _rgb9e5(colours: Floats, _dither: bool) -> NDArray:
    """Nine bits for each channel, under the exponent that the largest needs once it is rounded."""
    largest = np.maximum(colours.max(axis=-1, keepdims=True), 2.0**-16)
    exponent = np.frexp(largest * (1 + 2.0**-10))[1].clip(-15, 16)
    fractions = np.rint(np.ldexp(colours, 9 - exponent)).clip(0, 511).astype(np.int64)
    fields = np.concatenate([fractions, exponent + 15], axis=-1) << np.array([0, 9, 18, 27])
    return fields.sum(axis=-1).astype("<u4")


PACKINGS = {
    "srgb8": Packing(
        encodings.RGBA8,
        1,
        lambda c, dither: _with_alpha(linear_to_bytes(c, dither), 255),
    ),
    "rgba16f": Packing(encodings.RGBA16F, HALF_MAX, lambda c, _: _with_alpha(c.astype("<f2"), 1)),
    "rgba32f": Packing(encodings.RGBA32F, np.inf, lambda c, _: _with_alpha(c.astype("<f4"), 1)),
    "rgb9e5": Packing(encodings.RGB9E5, 511 * 2**7, _rgb9e5),
}
