"""From Blender 5.0 on, a file's linear colours need not be Rec.709. Ours always are."""

from functools import cache

import numpy as np
from mathutils import Color

from ..cubemap.arrays import Floats

_PRIMARIES = (1, 0, 0), (0, 1, 0), (0, 0, 1)
_IDENTITY = np.array(_PRIMARIES, np.float32)


def rec709_to_working_matrix() -> Floats:
    """The matrix to the working space. Its columns are Rec.709's primaries."""
    primaries = (Color(primary).from_rec709_linear_to_scene_linear() for primary in _PRIMARIES)
    return _matrix_of(tuple(primary[:] for primary in primaries))


@cache
def _matrix_of(columns: tuple[tuple[float, ...], ...]) -> Floats:
    matrix = np.array(columns, np.float32).T
    # Blender goes by way of XYZ, which leaves some dust on an identity.
    return _IDENTITY if np.allclose(matrix, _IDENTITY, atol=1e-3) else matrix


def to_working_space(colours: Floats) -> Floats:
    matrix = rec709_to_working_matrix()
    return colours if matrix is _IDENTITY else colours @ matrix.T


def to_rec709(colours: Floats) -> Floats:
    matrix = rec709_to_working_matrix()
    return colours if matrix is _IDENTITY else colours @ np.linalg.inv(matrix.T)


def to_rec709_uniform() -> list[float]:
    """Returns the same conversion as the columns of a shader's `mat4`."""
    matrix = np.eye(4)
    matrix[:3, :3] = np.linalg.inv(rec709_to_working_matrix())
    return matrix.T.ravel().tolist()


def luminance_weights() -> list[float]:
    """What each channel of the working space adds to the luminance."""
    return (np.array((0.2126, 0.7152, 0.0722)) @ np.linalg.inv(rec709_to_working_matrix())).tolist()
