"""Turning a sky."""

import numpy as np

from .arrays import Floats
from .cube import Cubemap
from .faces import with_borders
from .filtering.resample import gather, sample_bordered
from .frames import NATIVE


def about_axis(axis: int, angle: float) -> Floats:
    """Returns the matrix that turns anticlockwise about X, Y or Z, as seen from its tip."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.roll([(1, 0, 0), (0, cos, -sin), (0, sin, cos)], axis, (0, 1))


def turned(cubemap: Cubemap, turn: Floats) -> Cubemap:
    """Returns a sky turned by a matrix in Blender's axes."""
    if np.array_equal(turn, np.eye(3)):
        return cubemap
    matrix = (NATIVE.matrix @ turn @ NATIVE.matrix.T).astype(np.float32)
    bordered = with_borders(cubemap.faces)
    return Cubemap(gather(lambda way: sample_bordered(bordered, way @ matrix), cubemap.size))
