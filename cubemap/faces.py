"""The geometry of the six faces, as OpenGL, Vulkan and Direct3D define it.

Cube space is left-handed with Y up. On a face, `a` runs from -1 to 1 left to right and `b` from
-1 to 1 top to bottom.
"""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, Indices, unit

X, Y, Z = np.eye(3, dtype=int)
# For each face: where it looks, where its picture's right is, and where its picture's bottom is.
FACE_AXES = np.array(
    [(X, -Z, -Y), (-X, Z, -Y), (Y, X, Z), (-Y, X, -Z), (Z, X, -Y), (-Z, -X, -Y)], np.float32
)


@cache
def axes_matrix(axes: tuple[str, ...]) -> Floats:
    """The matrix whose rows are the unit vectors of signed axes, such as "-y"."""
    matrix = np.zeros((3, 3), np.float32)
    for row, (sign, axis) in zip(matrix, map(tuple, axes), strict=True):
        row["xyz".index(axis)] = -1 if sign == "-" else 1
    matrix.flags.writeable = False
    return matrix


def texel_centres(size: int) -> Floats:
    return ((np.arange(size) + 0.5) * (2 / size) - 1).astype(np.float32)


def face_vectors(face: int, a: Floats, b: Floats) -> Floats:
    """Cube-space vectors, not normalised, through the grid of columns `a` and rows `b`."""
    forward, right, down = FACE_AXES[face]
    return (forward + a[:, None] * right) + b[:, None, None] * down


def texel_directions(size: int) -> Floats:
    """The cube-space direction of each texel of the six faces."""
    centres = texel_centres(size)
    return unit(np.array([face_vectors(face, centres, centres) for face in range(6)]))


def locate(vectors: Floats) -> tuple[Indices, Floats, Floats]:
    """The face, `a` and `b` that each cube-space vector passes through."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    along_x, along_y, along_z = abs(x), abs(y), abs(z)
    reach = np.maximum(np.maximum(along_x, along_y), along_z)
    on_x = along_x == reach
    on_y = (along_y == reach) & ~on_x
    backward = np.where(on_x, x, np.where(on_y, y, z)) < 0
    sign = 1 - 2 * backward.astype(vectors.dtype)
    face = np.where(on_x, 0, np.where(on_y, 2, 4)) + backward
    a = np.where(on_x, -sign * z, np.where(on_y, x, sign * x))
    b = np.where(on_y, sign * z, -y)
    return face, a / reach, b / reach


def solid_angles(size: int) -> Floats:
    """The solid angle of each texel of one face, in steradians."""
    a = np.linspace(-1, 1, size + 1)[: (size + 3) // 2]  # One quadrant, mirrored below.
    b = a[:, None]
    to_corner = np.arctan2(a * b, np.sqrt(a * a + b * b + 1))
    quadrant = np.diff(np.diff(to_corner, axis=0), axis=1).astype(np.float32)
    return np.pad(quadrant, (0, size // 2), "reflect" if size % 2 else "symmetric")


@lru_cache(maxsize=16)
def border_sources(size: int) -> Indices:
    """For the top, bottom, left and right edge of each face, the texels just beyond it.

    The shape is (6, 4, size); the values index the six faces flattened.
    """
    along, beyond = texel_centres(size), np.array([-1.00001, 1.00001], np.float32)
    rows = [face_vectors(face, along, beyond) for face in range(6)]
    columns = [face_vectors(face, beyond, along).swapaxes(0, 1) for face in range(6)]
    face, a, b = locate(np.concatenate([rows, columns], axis=1))
    column, row = (np.minimum((c + 1) * (size / 2), size - 1).astype(np.intp) for c in (a, b))
    return (face * size + row) * size + column


def with_borders(faces: NDArray) -> NDArray:
    """Each face inside one texel of its neighbours, so that filtering crosses the edges."""
    size, channels = faces.shape[1], faces.shape[3:]
    edges = faces.reshape(-1, *channels)[border_sources(size)]
    padded = np.empty((6, size + 2, size + 2, *channels), faces.dtype)
    padded[:, 1:-1, 1:-1] = faces
    padded[:, 0, 1:-1], padded[:, -1, 1:-1] = edges[:, 0], edges[:, 1]
    padded[:, 1:-1, 0], padded[:, 1:-1, -1] = edges[:, 2], edges[:, 3]
    # Only three texels meet at a cube's corner: the missing fourth repeats the face's own.
    padded[:, :: size + 1, :: size + 1] = faces[:, [0, -1]][:, :, [0, -1]]
    return padded
