"""Hiding the seams of screen-space effects: faces rendered too wide fade into each other."""

import numpy as np

from ..arrays import Floats
from ..color import linear_to_srgb
from ..faces import FACE_AXES, face_vectors, texel_centres
from ..mending.seams import EDGES
from .resample import bilinear, stretched

# In 8-bit sRGB. A straight edge shows from about here.
VISIBLE_STEP = 3.0

_STRETCHES = 8
# Noise seldom moves a stretch by more than so many of its standard errors.
_SURE = 5


def blended(wide: Floats, margin: int) -> Floats:
    """Cross-fades faces that reach `margin` texels beyond their edges, and crops them.

    A margin of one texel is only there to find seams by.
    """
    if margin <= 1:
        return wide[:, 1:-1, 1:-1] if margin else wide
    size = wide.shape[1] - 2 * margin
    faces, centres = wide[:, margin:-margin, margin:-margin].copy(), texel_centres(size)
    reach = 1 + (2 * margin - 1) / size  # The centre of the outermost texel.
    in_band = np.maximum(abs(centres), abs(centres)[:, None]) > 1 / reach
    for face, picture in enumerate(faces):
        vectors = face_vectors(face, centres, centres)[in_band]
        total = np.zeros((len(vectors), wide.shape[3]), np.float32)
        weights = np.zeros(len(vectors), np.float32)
        for other, axes in zip(wide, FACE_AXES, strict=True):
            ahead, *across = axes @ vectors.T
            seen = np.maximum(abs(across[0]), abs(across[1])) < reach * ahead
            a, b = (offset[seen] / ahead[seen] for offset in across)
            weight = _fade(a, reach) * _fade(b, reach)
            x, y = ((slope + 1) * size / 2 + margin - 0.5 for slope in (a, b))
            total[seen] += weight[:, None] * bilinear(other, x, y)
            weights[seen] += weight
        picture[in_band] = total / weights[:, None]
    return faces


def _fade(place: Floats, reach: float) -> Floats:
    """A weight from 1 to 0 across the overlap. The neighbour's `place` is the reciprocal."""
    share = (0.5 - np.log(np.maximum(abs(place), 1e-9)) / (2 * np.log(reach))).clip(0, 1)
    return share * share * (3 - 2 * share)


def seam_step(wide: Floats, faces: Floats) -> float:
    """The largest step across an edge of the `blended` faces that is a seam, in 8-bit sRGB.

    With a margin both faces have rendered the edge itself. Where they agree, a step is the scene's.
    """
    margin = (wide.shape[1] - faces.shape[1]) // 2
    return min(edge_step(faces), _disagreement(wide, margin)) if margin else edge_step(faces)


def _disagreement(wide: Floats, margin: int) -> float:
    """The steepest that the cross-fade between two faces gets, from one pixel to the next."""
    differences, rim = [], np.s_[margin - 1 : margin + 1, margin:-margin]
    for a, a_edge, b, b_edge in EDGES:
        first, second = np.rot90(wide[a], a_edge)[rim], np.rot90(wide[b], b_edge)[rim]
        apart = linear_to_srgb(first.mean(axis=0)) - linear_to_srgb(second.mean(axis=0)[::-1])
        noise = np.sqrt((np.diff(apart, axis=0) ** 2).mean(axis=0) / 2)
        for stretch in np.array_split(apart, min(_STRETCHES, len(apart))):
            by_chance = _SURE * noise / np.sqrt(len(stretch))
            differences.append(float((abs(np.median(stretch, axis=0)) - by_chance).max()))
    steepest_fade = 1.5 / (2 * margin) if margin > 1 else 1
    return 255 * max(differences) * steepest_fade


def edge_step(faces: Floats) -> float:
    """The largest step across an edge, less the steps beside it, in 8-bit sRGB."""
    steps = [0.0]
    for a, a_edge, b, b_edge in EDGES if faces.shape[1] >= 2 * _STRETCHES else ():
        first, second = np.rot90(faces[a], a_edge), np.rot90(faces[b], b_edge)
        lines = linear_to_srgb(np.concatenate([first[1::-1], second[:2, ::-1]]))
        before, across, after = np.diff(stretched(lines, 4, _STRETCHES), axis=0)
        steps.append(float((abs(across) - np.maximum(abs(before), abs(after))).max()))
    return 255 * max(steps)
