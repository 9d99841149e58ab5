"""The array types of this package, and helpers that go through large pictures quickly."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Indices = NDArray[np.integer]
Bytes = NDArray[np.uint8]
# Linear floats, or sRGB bytes that nothing has needed as floats yet.
Pixels = NDArray

_BAND_TEXELS = 1 << 15  # The temporaries of this many stay in the processor's cache.


def bands(height: int, width: int, texels: int = _BAND_TEXELS) -> Iterator[slice]:
    """Splits a picture's rows into slices of about `texels` each."""
    rows = max(1, texels // width)
    return (slice(top, top + rows) for top in range(0, height, rows))


def lerp(start: Floats, end: Floats, amount: Floats) -> Floats:
    """Mixes two pictures by one `amount` for each pixel."""
    return start + (end - start) * amount[..., None]


def copy_pixels(source: NDArray, target: NDArray) -> NDArray:
    """Copies whole pixels, which is far faster where either is turned. Returns the `target`."""
    if source.dtype == target.dtype and source.strides[-1] == source.itemsize:
        pixel = np.dtype((np.void, source.itemsize * source.shape[-1]))
        target.view(pixel)[:] = source.view(pixel)
    else:
        target[:] = source
    return target


def unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-20)


def on_shelves(sides: Indices, width: int) -> Indices:
    """Returns the corners of rectangles that are laid out in rows of `width`, the tallest first."""
    order = np.argsort(-sides[:, 1], kind="stable")
    starts = np.append(0, sides[order, 0].cumsum())
    corners, first, bottom = np.zeros_like(sides), 0, 0
    while first < len(order):
        end = max(int(np.searchsorted(starts, starts[first] + width, "right")) - 1, first + 1)
        corners[order[first:end], 0] = starts[first:end] - starts[first]
        corners[order[first:end], 1] = bottom
        first, bottom = end, bottom + sides[order[first], 1]
    return corners
