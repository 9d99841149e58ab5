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
_EVEN_ROW = 0.6  # Of a shelf's height, which all on it reach.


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
    """Returns the corners of rectangles that are laid out in rows of `width`, the tallest first.

    The room that is left at the end of a row is filled with lower rows.
    """
    corners, waiting = np.zeros_like(sides), np.argsort(-sides[:, 1], kind="stable")
    rooms = [(0, 0, max(width, sides[:, 0].max(initial=0)), sides[:, 1].sum())]
    while len(waiting):
        left, bottom, *size = rooms.pop()
        if len(row := np.flatnonzero((sides[waiting] <= size).all(axis=1))):
            widths, heights = sides[waiting[row]].T
            ends, height = widths.cumsum(), heights[0]
            count = ((ends <= size[0]) & (heights >= _EVEN_ROW * height)).sum()
            corners[waiting[row[:count]]] = np.c_[left + ends - widths, 0 * ends + bottom][:count]
            rooms.append((left, bottom + height, size[0], size[1] - height))
            rooms.append((left + ends[count - 1], bottom, size[0] - ends[count - 1], height))
            waiting = np.delete(waiting, row[:count])
    return corners
