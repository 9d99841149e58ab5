"""Arranging six pictures into the cube whose edges join best. Their order is only a hint."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices, Pixels
from ..color import as_linear
from ..filtering.resample import stretched
from .seams import BEYOND, EDGES, FORWARD, JOINS_BELOW, compressed, join_costs, misfits

# What a change must gain to be made, in the units of `join_costs`. People often turn the top and
# the bottom, and seldom the sides; and they know which picture is the top.
_MOVING = np.array([0.5, 0.5, 1.25, 1.25, 0.6, 0.6])
_TURNING = np.array([0.75, 0.75, 0.25, 0.25, 0.75, 0.75])
# Faces stored bottom row first join as well as a swapped top and bottom do, and are more usual. The
# gap between the two costs outweighs a room whose floor is brighter than its ceiling.
_FLIPPING, _BOTTOM_UP = 2.0, 1.3
# What the signs of being upright can gain, in the same units.
_LIGHT_ABOVE, _SPOTS_ABOVE, _BLUE_ABOVE, _LEVEL_HORIZON, _CLEAR_LEAD = 2.0, 2.0, 0.4, 2.0, 2.0
# A sky that is bluer than its ground by more than this is no surer for it.
_PALE_BLUE = 0.05
# The share of a sky that is taken for its sun or its lamps, and how far that stands out at least.
_SPOT_SHARE, _SPOT_CONTRAST = 0.002, 0.1
_TOP, _COARSE = 2, 8
# All but the edges of one face. With fewer these are no cube, and any gain is luck.
_FEWEST_JOINS = 8
_SHORTLIST = 512


class Placement(NamedTuple):
    """Which picture a face shows: flipped left to right first, then turned anticlockwise."""

    picture: int
    quarter_turns: int = 0
    is_flipped: bool = False

    def applied(self, picture: Pixels) -> Pixels:
        return np.rot90(picture[:, ::-1] if self.is_flipped else picture, self.quarter_turns)


AS_GIVEN = tuple(map(Placement, range(6)))


class Solution(NamedTuple):
    placements: tuple[Placement, ...]
    # A sentence for the user, if the edges leave a doubt.
    doubt: str | None = None


def solve(pictures: Sequence[Pixels | None], inset: int = 0) -> Solution:
    """The best placement for each face. On a tie, or if too little is gained, nothing is moved."""
    table = misfits(pictures, inset, and_flipped=True)
    # A state is 4 * picture + turns, and pictures from 6 on are the flipped ones.
    costs, given = join_costs(table), 4 * np.arange(6)
    faces, turns = _rotations()
    rotated = _shortlist(costs)[:, faces]
    upright = np.concatenate([given[None], (rotated & ~3 | (rotated + turns) & 3).reshape(-1, 6)])
    candidates = np.concatenate([upright, _upside_down(upright[1:])])
    is_bottom_up = np.arange(len(candidates)) >= len(upright)
    totals = _totals(candidates, is_bottom_up, costs, pictures)
    if totals.argmin() > 0:
        totals[1:] -= _upright_bonuses(pictures, candidates[1:])
        totals[0] = np.inf
    best, family = candidates[totals.argmin()], is_bottom_up[totals.argmin()]
    for face in range(6):
        variants = np.repeat(best[None], 9, axis=0)
        variants[1:, face] = 4 * (best[face] // 4 % 6) + np.array([0, 1, 2, 3, 24, 25, 26, 27])
        best = variants[_totals(variants, family, costs, pictures).argmin()]

    before = sum(edge < JOINS_BELOW for edge in _edge_misfits(table, given))
    after = sum(edge < JOINS_BELOW for edge in _edge_misfits(table, best))
    if after < _FEWEST_JOINS or (best == given).all():
        return Solution(AS_GIVEN)
    changes_sides = not family and (best != given)[[0, 1, 4, 5]].any()
    if changes_sides and before >= _FEWEST_JOINS - 1 and (after < 12 or before >= 10):
        doubt = "Other arrangements join a little better, but the faces were left as they are"
        return Solution(AS_GIVEN, doubt)
    placements = tuple(Placement(state // 4 % 6, state % 4, state >= 24) for state in best.tolist())
    other_tops = candidates[:, _TOP] // 4 % 6 != placements[_TOP].picture
    is_close = totals[other_tops].min(initial=np.inf) < totals.min() + _CLEAR_LEAD
    doubt = "The edges join now, but which way is up is a guess"
    return Solution(placements, doubt if is_close else None)


def _upside_down(states: Indices) -> Indices:
    """The same cubes mirrored from top to bottom, whose edges join just as well."""
    return (24 + (states & ~3) + (2 - states & 3))[:, [0, 1, 3, 2, 4, 5]]


def _upright_bonuses(pictures: Sequence[Pixels | None], states: Indices) -> Floats:
    """Skies have their light, their suns or lamps and their blue above, and a level horizon."""
    thumbnails = {n: _thumbnail(own) for n, own in enumerate(pictures) if own is not None}
    greys = [small.mean(axis=2).ravel() for small in thumbnails.values()]
    brightest, bright = np.quantile(np.concatenate(greys), (1 - _SPOT_SHARE, 0.97))
    # Where much of the sky is about as bright, as on snow, the brightest spots tell nothing.
    contrast = min((brightest - bright) / (_SPOT_CONTRAST * brightest + 1e-6), 1) ** 2
    brightness = _oriented(thumbnails, np.asarray)
    spots = _oriented(thumbnails, lambda small: small.mean(axis=2, keepdims=True) >= brightest)
    blueness = _oriented(thumbnails, _blueness)
    sides = brightness[states[:, [0, 1, 4, 5]]]
    level = sides.mean(axis=(1, 3)).var(axis=1) / (sides.var(axis=(1, 2, 3)) + 1e-6)
    return (
        _LIGHT_ABOVE * _lead_above(brightness, states)
        + _SPOTS_ABOVE * contrast * _lead_above(spots, states)
        + _BLUE_ABOVE * np.tanh(_lead_above(blueness, states) / _PALE_BLUE)
        + _LEVEL_HORIZON * level
    )


def _oriented(thumbnails: dict[int, Floats], measure: Callable[[Floats], NDArray]) -> Floats:
    """Returns a map of each picture in each state. A missing picture has the mean of the rest."""
    measured = (measure(small).astype(np.float32) for small in thumbnails.values())
    maps = [stretched(own, _COARSE, _COARSE).mean(axis=2) for own in measured]
    whole = np.full((6, _COARSE, _COARSE), np.mean(maps))
    whole[list(thumbnails)] = maps
    both = *whole, *whole[..., ::-1]
    return np.array([np.rot90(face, turns) for face in both for turns in range(4)])


def _lead_above(oriented: Floats, states: Indices) -> Floats:
    """Returns how much more the upper half of each cube has than the lower, from -1 to 1."""
    rows, half = oriented.mean(axis=2)[states], _COARSE // 2
    sides = rows[:, [0, 1, 4, 5]].mean(axis=1)
    above = rows[:, 2].mean(axis=1) + 2 * sides[:, :half].mean(axis=1)
    below = rows[:, 3].mean(axis=1) + 2 * sides[:, half:].mean(axis=1)
    return (above - below) / (above + below + 1e-6)


def _thumbnail(picture: Pixels) -> Floats:
    step = max(len(picture) // (8 * _COARSE), 1)
    return compressed(as_linear(picture[::step, ::step]).clip(0))


def _blueness(thumbnail: Floats) -> Floats:
    return (thumbnail[..., 2:] + 0.01) / (thumbnail[..., :1] + thumbnail[..., 2:] + 0.02)


def _edge_misfits(table: Floats, states: Sequence[Indices] | Indices) -> Iterator[Floats]:
    """The misfit along each edge. `states` has an array for each face, and those broadcast."""

    def side(face: int, edge: int) -> Indices:
        return states[face] & ~3 | (states[face] + edge) & 3

    return (table[side(a, e), side(b, f)] for a, e, b, f in EDGES)


def _shortlist(costs: Floats) -> Indices:
    """The arrangements that join best, among those that join better than the given one."""
    states = _arrangements()
    totals = np.ravel(sum(_edge_misfits(costs, states)))
    better = np.flatnonzero(totals < totals[0])
    best = better[np.argsort(totals[better], kind="stable")[:_SHORTLIST]]
    return np.stack([array.flat[best] for array in np.broadcast_arrays(*states)], axis=1)


def _totals(
    states: Indices, is_bottom_up: NDArray, costs: Floats, pictures: Sequence[Pixels | None]
) -> Floats:
    """The cost of the edges and of the changes. Storing all faces bottom up is one change."""
    moved, family = states // 4 % 6 != np.arange(6), np.reshape(is_bottom_up, (-1, 1))
    changes = moved @ _MOVING + (states % 4 != 2 * family) @ _TURNING
    changes += _FLIPPING * ((states >= 24) != family).sum(1) + _BOTTOM_UP * family[:, 0]
    # A missing picture would otherwise go wherever an edge is hard to join.
    changes += 1e3 * (moved @ np.array([picture is None for picture in pictures]))
    return sum(_edge_misfits(costs, states.T)) + changes


@cache
def _arrangements() -> list[Indices]:
    """All arrangements that differ by more than a rotation of the whole cube: picture 0 stays put.

    Each face's turns have an axis of their own, so an edge is looked up only for its two faces.
    """
    pictures = np.array([(0, *rest) for rest in permutations(range(1, 6))])
    turns = np.ix_([0], *5 * [range(4)])
    return [4 * pictures[:, face] + turns[face][..., None] for face in range(6)]


@cache
def _rotations() -> tuple[Indices, Indices]:
    """For the 24 rotations and each face: the face that it then shows, and with how many turns."""
    signed = product(permutations(np.eye(3)), product((1, -1), repeat=3))
    matrices = np.array([np.array(rows) * signs for rows, signs in signed])
    matrices = matrices[np.linalg.det(matrices) > 0]
    faces = (FORWARD @ matrices @ FORWARD.T).argmax(axis=2)
    return faces, np.einsum("rfec,rfc->rfe", BEYOND[faces], BEYOND[:, 0] @ matrices).argmax(axis=2)
