"""From Blender 5.0 on, a file's linear colours need not be Rec.709. Ours always are."""

import numpy as np
from mathutils import Color

from ..cubemap.faces import Floats


def _from_rec709() -> Floats:
    """Has a row for each primary, and so multiplies colours from the right."""
    primaries = [Color(primary).from_rec709_linear_to_scene_linear() for primary in np.eye(3)]
    matrix = np.array(primaries, np.float32)
    # Blender goes by way of XYZ, which leaves some dust on an identity.
    return _IDENTITY if np.allclose(matrix, _IDENTITY, atol=1e-3) else matrix


_IDENTITY = np.eye(3, dtype=np.float32)


def rec709_to_working_matrix() -> Floats:
    return _from_rec709().T


def to_working_space(colours: Floats) -> Floats:
    matrix = _from_rec709()
    return colours if matrix is _IDENTITY else colours @ matrix


def to_rec709(colours: Floats) -> Floats:
    matrix = _from_rec709()
    return colours if matrix is _IDENTITY else colours @ np.linalg.inv(matrix)
