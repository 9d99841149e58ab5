"""Telling how one picture holds its sky."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..arrays import Floats
from ..errors import CubemapError
from ..mending.seams import JOINS_BELOW, cube_misfits, misfits
from .grids import EQUIRECT, GRIDS, Grid

# Pixels along a cell's border into which JPEG bleeds its empty neighbour.
CELL_INSET = 1


def is_panorama(height: int, width: int) -> bool:
    return abs(width - 2 * height) <= 0.02 * width


def detect_layout(picture: Floats) -> tuple[str, Grid | None]:
    """The layout's key, and its grid unless it is a panorama."""
    height, width = picture.shape[:2]
    if is_panorama(height, width):
        return EQUIRECT, None
    fitting = [(key, grid) for key, grid in [*GRIDS.items(), *_nets()] if grid.fits(height, width)]
    if not fitting:
        raise CubemapError(
            f"Not a sky: {width} x {height} is the shape of no panorama, cross, strip or grid"
        )
    step = max(width // 256, 1)
    filled = [_filled_gaps(grid, picture[::step, ::step]) for _, grid in fitting]
    likely = [pair for pair, gaps in zip(fitting, filled, strict=True) if gaps <= min(filled)]
    joins = [
        (cube_misfits(grid.unpack(picture), CELL_INSET) < JOINS_BELOW).sum() for _, grid in likely
    ]
    # A rarer grid has to prove itself.
    best = int(np.argmax(joins)) if max(joins) >= 8 else 0
    if joins[best] < 10 and _is_one_piece(likely[best][1], picture):
        raise CubemapError("Not a sky: an ordinary picture, whose parts do not fold into a cube")
    return likely[best]


def _nets() -> Iterator[tuple[str, Grid]]:
    """Every cross and T: a ring of four with a face on each side. The solver adds the turns."""
    ring = ("+Z", "+X", "-Z", "-X")
    for first, second in product(range(4), repeat=2):
        top, bottom = (
            " ".join(face if column == place else "." for column in range(4))
            for face, place in (("+Y", first), ("-Y", second))
        )
        middle = " ".join(ring[(column - first) % 4] for column in range(4))
        yield "hnet", Grid("Horizontal Net", 0, f"{top} / {middle} / {bottom}")
        rows = (
            f"{'-X' if row == first else '.'} {('+Z', '-Y', '-Z*', '+Y')[(row - first) % 4]} "
            f"{'+X' if row == second else '.'}"
            for row in range(4)
        )
        yield "vnet", Grid("Vertical Net", 0, " / ".join(rows))


def _filled_gaps(grid: Grid, picture: Floats) -> float:
    """Counts the cells that should be empty and hold more than a credit line."""
    unused = [cell.reshape(-1, 3) for cell in grid.unused(picture)]
    if not unused or not min(map(len, unused)):
        return 0
    blank = np.median(np.concatenate(unused), axis=0)
    return sum((abs(cell - blank).max(axis=1) > 0.01).mean() > 0.3 for cell in unused)


def _is_one_piece(grid: Grid, picture: Floats) -> bool:
    """Whether the picture runs on across every border between its cells."""
    rows, columns = grid.shape
    table = misfits([grid.cell(picture, *place) for place in np.ndindex(rows, columns)])
    cells = np.arange(rows * columns).reshape(rows, columns)
    sideways = table[4 * cells[:, :-1] + 1, 4 * cells[:, 1:] + 3]
    downward = table[4 * cells[:-1] + 2, 4 * cells[1:]]
    return bool((sideways < JOINS_BELOW).all() and (downward < JOINS_BELOW).all())
