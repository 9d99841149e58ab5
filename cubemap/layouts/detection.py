"""Telling how one picture holds its sky."""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..mending.seams import JOINS_BELOW, cube_misfits, join_costs, misfits
from . import clues
from .equirect import is_two_to_one
from .grids import ATLAS, EQUIRECT, HALF_DOME, READ_GRIDS, SIDE_BY_SIDE, TOP_BOTTOM, Grid
from .projections import PROJECTIONS

# Pixels along a cell's border into which JPEG bleeds its empty neighbour.
CELL_INSET = 1

_DISCS = {
    "mirror-ball": "ball|sphere|matcap|mirror|chrome",
    "fisheye": "fish|dome",
    "angular": "probe|angular",
}
_OF_ANY_SQUARE = (EQUIRECT, TOP_BOTTOM, "octahedral", *_DISCS)
_STRIPS = ("hstrip", "hstrip-krpano", "vstrip", "vstrip-krpano")
# Layouts that differ in more than the solver can mend.
_RIVALS = ("3x2", "3x2-blender", "3x2-optifine", "eac", *_STRIPS)


class Guess(NamedTuple):
    # None if nothing is likely enough.
    layout: str | None
    grid: Grid | None = None
    # What else it could be.
    others: tuple[str, ...] = ()


def detect_layout(picture: Floats, name: str = "") -> Guess:
    """`name` is the file's, which can tell between projections that look alike."""
    height, width = picture.shape[:2]
    if is_two_to_one(height, width):
        return Guess(EQUIRECT)
    if abs(height - width) <= 0.02 * height:
        return _of_square(picture, name.lower())
    return _of_grids(picture) or _of_panorama(picture)


def _of_square(picture: Floats, name: str) -> Guess:
    small = clues.thumbnail(picture)
    if clues.is_lighting_atlas(small):
        return Guess(ATLAS)
    if clues.is_disc(small):
        if named := [key for key, words in _DISCS.items() if re.search(words, name)]:
            return Guess(named[0])
        squeeze = clues.rim_squeeze(small)
        likely = "fisheye" if squeeze < 1.4 else "mirror-ball" if squeeze < 3.8 else "angular"
        return Guess(likely, others=tuple(key for key in _DISCS if key != likely))
    if clues.has_twin_halves(small, axis=0) and clues.wraps_round(picture):
        return Guess(TOP_BOTTOM)
    if "octa" in name or clues.mirrors_at_its_edges(small):
        return Guess("octahedral", others=("octahedral-linear",))
    is_panorama = clues.has_poles(small) and (
        clues.wraps_round(picture) or clues.has_poles(small, share=0.03)
    )
    if is_panorama and small.std(axis=(0, 1)).max() > 0.01:
        return Guess(EQUIRECT, others=(HALF_DOME,))
    return Guess(None, others=_OF_ANY_SQUARE)


def _of_panorama(picture: Floats) -> Guess:
    aspect, small = picture.shape[1] / picture.shape[0], clues.thumbnail(picture)
    wraps = clues.wraps_round(picture)
    if 3.9 < aspect < 4.1 and clues.has_twin_halves(small, axis=1):
        return Guess(SIDE_BY_SIDE)
    if 3 < aspect < 5 and (wraps or clues.has_poles(small, rows=(0,))):
        return Guess(HALF_DOME, others=() if clues.has_poles(small, rows=(0,)) else (EQUIRECT,))
    if 1 < aspect <= 3 and wraps and clues.has_poles(small):
        return Guess(EQUIRECT)
    # Generated panoramas are of about this shape, and often have no true poles.
    if 1.8 < aspect < 2.2 or (1 < aspect <= 3 and wraps):
        return Guess(EQUIRECT, others=(HALF_DOME,))
    return Guess(None, others=(EQUIRECT, HALF_DOME))


def _of_grids(picture: Floats) -> Guess | None:
    height, width = picture.shape[:2]
    grids = [*READ_GRIDS.items(), *_padded_strips(), *_nets()]
    fitting = [(key, grid) for key, grid in grids if grid.fits(height, width)]
    if not fitting:
        return None
    step = max(width // 256, 1)
    filled = [_filled_gaps(grid, picture[::step, ::step]) for _, grid in fitting]
    likely = [Guess(*fitting[index]) for index, gaps in enumerate(filled) if gaps <= min(filled)]
    usual = likely[0].grid
    if READ_GRIDS["3x2"].fits(height, width):
        likely.append(Guess("eac"))
    edges = np.array([_misfits_as(guess, picture) for guess in likely])
    joins, costs = (edges < JOINS_BELOW).sum(axis=1), join_costs(edges).sum(axis=1)
    # A rarer grid has to prove itself.
    joins_best = joins == joins.max()
    rivals = np.flatnonzero(joins_best & (costs < costs[joins_best].min() + 1))
    best = int(rivals[0]) if joins.max() >= 8 else 0
    if joins[best] < 10 and usual and _is_one_piece(usual, picture):
        return None
    others = [likely[index].layout for index in rivals if index != best and joins.max() >= 8]
    return likely[best]._replace(others=tuple(key for key in _RIVALS if key in others))


def _misfits_as(guess: Guess, picture: Floats) -> Floats:
    if guess.grid:
        return cube_misfits(guess.grid.unpack(picture), CELL_INSET)
    step = max(len(picture) // 512, 1)
    small, projection = picture[::step, ::step], PROJECTIONS[str(guess.layout)]
    cubemap = projection.to_cubemap(small, projection.face_size(small), 0)
    return cube_misfits(list(cubemap.faces), CELL_INSET)


def _padded_strips() -> Iterator[tuple[str, Grid]]:
    """Those whose blank cells do not both come last."""
    for key, joint in (("hstrip-padded", " "), ("vstrip-padded", " / ")):
        for cells in (". . +X -X +Y -Y +Z -Z", ". +X -X +Y -Y +Z -Z ."):
            yield key, READ_GRIDS[key]._replace(cells=cells.replace(" ", joint))


def _nets() -> Iterator[tuple[str, Grid]]:
    """Every cross and T: a ring of four with a face on each side. The solver adds the turns."""
    ring, upright_ring = ("+Z", "+X", "-Z", "-X"), ("+Z", "-Y", "-Z*", "+Y")
    for first, second in product(range(4), repeat=2):
        rows = _alone("+Y", first), np.roll(ring, first).tolist(), _alone("-Y", second)
        yield "hnet", Grid("Horizontal Net", 0, " / ".join(map(" ".join, rows)))
        columns = _alone("-X", first), np.roll(upright_ring, first).tolist(), _alone("+X", second)
        yield "vnet", Grid("Vertical Net", 0, " / ".join(map(" ".join, np.transpose(columns))))


def _alone(face: str, place: int) -> list[str]:
    return [face if cell == place else "." for cell in range(4)]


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
