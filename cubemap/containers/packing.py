"""The encodings that we write."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..color import HALF_MAX, linear_to_bytes
from . import encodings
from .blocks import bc6h, bc7, uastc_hdr
from .blocks.lines import LineFitter, fit_lines


class PackingOptions(NamedTuple):
    dither: bool = False
    fit_lines: LineFitter = fit_lines


class Packing(NamedTuple):
    """How colours are turned into the texels of an encoding."""

    encoding: encodings.Encoding
    brightest: float
    # From colours within range to texels.
    pack: Callable[[Floats, PackingOptions], NDArray]
    # What an opaque texel has in its fourth channel, if it has one.
    opaque: int | None = None

    def packed(
        self, colours: Floats, options: PackingOptions, alpha: Floats | None = None
    ) -> NDArray:
        """The colours are premultiplied by any `alpha`, and the texels are not."""
        if self.opaque is None:
            return self.pack(colours.clip(0, self.brightest), options)
        straight = colours if alpha is None else colours / np.maximum(alpha, 1e-6)
        texels = self.pack(straight.clip(0, self.brightest), options)
        fourth = np.full_like(texels[..., :1], self.opaque)
        if alpha is not None:
            fourth[:] = alpha * self.opaque + (0.5 if texels.dtype == np.uint8 else 0)
        return np.concatenate([texels, fourth], axis=-1)


def _rgb9e5(colours: Floats, _options: PackingOptions) -> NDArray:
    """Nine bits for each channel, under the exponent that the largest needs once it is rounded."""
    largest = np.maximum(colours.max(axis=-1, keepdims=True), 2.0**-16)
    exponent = np.frexp(largest * (1 + 2.0**-10))[1].clip(-15, 16)
    fractions = np.rint(np.ldexp(colours, 9 - exponent)).clip(0, 511).astype(np.int64)
    fields = np.concatenate([fractions, exponent + 15], axis=-1) << np.array([0, 9, 18, 27])
    return fields.sum(axis=-1).astype("<u4")


def _r11g11b10(colours: Floats, _options: PackingOptions) -> NDArray:
    """Half floats without their sign, rounded to six and five bits of fraction."""
    cut = np.array([4, 4, 5])
    parts = (abs(colours).astype(np.float16).view(np.uint16) + (1 << cut - 1)) >> cut
    return (parts << np.array([0, 11, 22])).sum(axis=-1).astype("<u4")


PACKINGS = {
    "srgb8": Packing(encodings.RGBA8, 1, lambda c, how: linear_to_bytes(c, how.dither), 255),
    "rgba16f": Packing(encodings.RGBA16F, HALF_MAX, lambda c, _: c.astype("<f2"), 1),
    "rgba32f": Packing(encodings.RGBA32F, np.inf, lambda c, _: c.astype("<f4"), 1),
    "rgb9e5": Packing(encodings.RGB9E5, 511 * 2**7, _rgb9e5),
    "bc6h": Packing(encodings.BC6H, HALF_MAX, lambda c, how: bc6h.encode(c, how.fit_lines)),
    "bc7": Packing(encodings.BC7, 1, lambda c, how: bc7.encode(c, how.fit_lines)),
    "uastc-hdr": Packing(
        encodings.UASTC_HDR, uastc_hdr.BRIGHTEST, lambda c, _: uastc_hdr.encode(c)
    ),
}
# What Filament's KTX files hold.
R11G11B10 = Packing(encodings.R11G11B10, 63 * 2**10, _r11g11b10)
