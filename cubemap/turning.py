"""Turning a sky about the vertical."""

import numpy as np

from .cube import Cubemap
from .faces import with_borders
from .filtering import resample
from .frames import NATIVE


def turned(cubemap: Cubemap, angle: float) -> Cubemap:
    """Returns a sky turned anticlockwise about Blender's Z, as seen from above."""
    if angle == 0:
        return cubemap
    cos, sin = np.cos(angle), np.sin(angle)
    back = NATIVE.matrix @ np.array([(cos, sin, 0), (-sin, cos, 0), (0, 0, 1)]) @ NATIVE.matrix.T
    bordered, matrix = with_borders(cubemap.faces), back.T.astype(np.float32)
    return Cubemap(
        resample.gather(lambda way: resample.sample_bordered(bordered, way @ matrix), cubemap.size)
    )
