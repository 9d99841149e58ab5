"""How well pictures join along their edges.

A picture's edges are numbered clockwise from the top, and each is read clockwise, so two that meet
on a cube run in opposite directions.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ..arrays import Floats, Pixels, copy_pixels
from ..color import as_linear
from ..faces import FACE_AXES
from ..filtering.resample import stretched

# A misfit is the step across an edge, over the step between the two lines beside it.
JOINS_BELOW = 3.0

_SAMPLES = 48
# What rounding and JPEG leave between two lines of a flat colour.
_NOISE = 0.004

FORWARD, _RIGHT, _DOWN = FACE_AXES.swapaxes(0, 1)
# For each face and each of its edges: where the face beyond that edge looks.
BEYOND = np.stack([-_DOWN, _RIGHT, _DOWN, -_RIGHT], axis=1)
# For two faces: the edge of the first beyond which the second lies.
_TOWARDS = np.einsum("aec,bc->abe", BEYOND, FORWARD).argmax(axis=2).tolist()
_NEIGHBOURS = [(a, b) for a, b in combinations(range(6), 2) if a // 2 != b // 2]
# Face, its edge, the other face, its edge.
EDGES = [(a, _TOWARDS[a][b], b, _TOWARDS[b][a]) for a, b in _NEIGHBOURS]


def misfits(pictures: Sequence[Pixels | None], inset: int = 0, and_flipped: bool = False) -> Floats:
    """The misfit of every two edges, at [4 * picture + edge]. A missing picture joins anything.

    The outermost `inset` lines may be spoilt, so edges are compared with and without them.
    `and_flipped` adds each picture again, after them all, flipped left to right.
    """
    present = np.repeat([picture is not None for picture in pictures] * (1 + and_flipped), 4)
    tables = []
    for skipped in {0, inset}:
        rims = np.array([[_rim(face, edge, skipped) for edge in range(4)] for face in pictures])
        if and_flipped:  # The sides change places, and every edge runs the other way.
            rims = np.concatenate([rims, rims[:, [0, 3, 2, 1], :, ::-1]])
        outer, inner = rims.reshape(-1, *rims.shape[2:]).swapaxes(0, 1)
        across = abs(outer[:, None] - outer[None, :, ::-1]).mean(axis=(2, 3))
        within = abs(outer - inner).mean(axis=(1, 2))
        tables.append(across / (_NOISE + (within[:, None] + within) / 2))
    return np.min(tables, axis=0) * (present[:, None] & present)


def join_costs(table: Floats) -> Floats:
    """The cost of misfits: 0 for a true join, and capped, as all wrong edges are as wrong."""
    return np.log2(table.clip(1, 16))


def _rim(picture: Pixels | None, edge: int, skipped: int) -> Floats:
    """The outermost line and the next one in, as they would be on a thumbnail."""
    if picture is None:
        return np.zeros((2, _SAMPLES, 3), np.float32)
    turned = np.rot90(picture, edge)
    turned = turned[min(skipped, len(turned) // 8) :]
    strip = turned[: 2 * max(len(turned) // 256, 1)]
    if strip.dtype == np.uint8:
        indices = copy_pixels(strip, np.empty(strip.shape, np.uint8)).astype(np.intp)
        return stretched(_COMPRESSED_BYTES.take(indices, mode="wrap"), 2, _SAMPLES)
    return stretched(compressed(strip.clip(0)), 2, _SAMPLES)


def compressed(light: Floats) -> Floats:
    """Tone-maps light, so that a sun counts no more than it shows."""
    return np.sqrt(light / (1 + 0.25 * light))


_COMPRESSED_BYTES = compressed(as_linear(np.arange(256, dtype=np.uint8)))


def cube_misfits(faces: Sequence[Pixels | None], inset: int = 0) -> Floats:
    """The misfit along each of `EDGES`."""
    table = misfits(faces, inset)
    return np.array([table[4 * a + a_edge, 4 * b + b_edge] for a, a_edge, b, b_edge in EDGES])
