"""Arranging six pictures into the cube whose edges join best. Their order is only a hint."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product

import numpy as np

from ..arrays import Floats, Indices, Pixels
from .seams import BEYOND, EDGES, FORWARD, JOINS_BELOW, misfits

# What a change must gain to be made, in the units of `_costs`. People often turn the top and the
# bottom, and seldom the sides; and they know which picture is the top.
_MOVING = np.array([0.5, 0.5, 1.25, 1.25, 0.6, 0.6])
_TURNING = np.array([0.75, 0.75, 0.25, 0.25, 0.75, 0.75])
_FLIPPING = 2.0
# All but the edges of one face. With fewer these are no cube, and any gain is luck.
_FEWEST_JOINS = 8
_SHORTLIST = 512


@dataclass(frozen=True)
class Placement:
    """Which picture a face shows: flipped left to right first, then turned anticlockwise."""

    picture: int
    quarter_turns: int = 0
    is_flipped: bool = False

    def applied(self, picture: Pixels) -> Pixels:
        return np.rot90(picture[:, ::-1] if self.is_flipped else picture, self.quarter_turns)


AS_GIVEN = tuple(map(Placement, range(6)))


def solve(pictures: Sequence[Pixels | None], inset: int = 0) -> tuple[Placement, ...]:
    """The best placement for each face. On a tie, or if nothing joins, nothing is moved."""
    table = misfits(pictures, inset, and_flipped=True)
    # A state is 4 * picture + turns, and pictures from 6 on are the flipped ones.
    costs, given = _costs(table), 4 * np.arange(6)[None]
    shortlist = _shortlist(costs)
    faces, turns = _rotations()
    rotated = shortlist[:, faces]
    candidates = np.concatenate([given, (rotated & ~3 | (rotated + turns) & 3).reshape(-1, 6)])
    best = _cheapest(candidates, costs, pictures)
    for face in range(6):
        variants = np.repeat(best[None], 9, axis=0)
        variants[1:, face] = 4 * (best[face] // 4 % 6) + np.array([0, 1, 2, 3, 24, 25, 26, 27])
        best = _cheapest(variants, costs, pictures)
    if sum(edge < JOINS_BELOW for edge in _edge_misfits(table, best)) < _FEWEST_JOINS:
        return AS_GIVEN
    return tuple(Placement(state // 4 % 6, state % 4, state >= 24) for state in best.tolist())


def _costs(table: Floats) -> Floats:
    """The cost of misfits: 0 for a true join, and capped, as all wrong edges are as wrong."""
    return np.log2(table.clip(1, 16))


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
    return np.stack([each.flat[best] for each in np.broadcast_arrays(*states)], axis=1)


def _cheapest(states: Indices, costs: Floats, pictures: Sequence[Pixels | None]) -> Indices:
    moved = states // 4 % 6 != np.arange(6)
    changes = moved @ _MOVING + (states % 4 != 0) @ _TURNING + _FLIPPING * (states >= 24).sum(1)
    # A missing picture would otherwise go wherever an edge is hard to join.
    changes += 1e3 * (moved @ np.array([picture is None for picture in pictures]))
    return states[np.argmin(sum(_edge_misfits(costs, states.T)) + changes)]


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
