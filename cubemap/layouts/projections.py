"""Pictures of the whole sky other than grids and panoramas: a direction for each pixel, and back.

Directions are (ahead, left, up), where ahead is a panorama's centre. Points run from -1 to 1 across
a picture and down it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, bands
from ..cube import Cubemap
from ..faces import texel_centres, with_borders
from ..filtering import resample
from ..frames import NATIVE
from ..turning import about_axis

Points = tuple[Floats, Floats]
# Between the angle from a disc's centre and the radius at which it is seen.
_Lens = Callable[[Floats], Floats]
AHEAD, LEFT, UP = np.eye(3, dtype=int)


class Projection(NamedTuple):
    direction_at: Callable[[Floats, Floats], Floats]
    point_of: Callable[[Floats], Points]
    # Its width and height, in faces of about the same sharpness.
    extent: tuple[int, int]
    # Columns and rows of cells that do not run on into each other.
    cells: tuple[int, int] = (1, 1)
    is_disc: bool = False
    is_upper_half: bool = False

    def picture_of(self, cubemap: Cubemap, heading: float) -> Floats:
        width, height = (cubemap.size * faces for faces in self.extent)
        bordered, to_cube = with_borders(cubemap.faces), _to_cube(heading)
        picture = np.empty((height, width, 3), np.float32)
        for rows in bands(height, width):
            x, y = np.meshgrid(texel_centres(width), texel_centres(height)[rows])
            radius = np.hypot(x, y) if self.is_disc else np.zeros_like(x)
            directions = self.direction_at(x / radius.clip(1), y / radius.clip(1))
            picture[rows] = resample.sample_bordered(bordered, directions @ to_cube.T)
            picture[rows][radius > 1 + 2 / width] = 0
        return picture

    def face_size(self, picture: Floats) -> int:
        return max(round(picture.shape[1] / self.extent[0]), 1)

    def to_cubemap(self, picture: Floats, size: int, heading: float) -> Cubemap:
        to_cube, sides = _to_cube(heading), picture.shape[1::-1]

        def colour_along(vectors: Floats) -> Floats:
            directions = vectors @ to_cube / np.linalg.norm(vectors, axis=-1, keepdims=True)
            points = self.point_of(directions)
            if self.is_disc:  # The pixels on the rim are partly outside.
                inside = np.maximum(np.hypot(*points) / max(1 - 2 / min(sides), 0.5), 1)
                points = points[0] / inside, points[1] / inside
            return resample.bilinear(picture, *map(_pixel, points, sides, self.cells))

        # At the picture's own sharpness first, so that no sun is missed.
        cubemap = Cubemap(resample.gather(colour_along, max(size, self.face_size(picture))))
        return (_with_plain_ground(cubemap) if self.is_upper_half else cubemap).resized(size)


def _to_cube(heading: float) -> Floats:
    return NATIVE.matrix @ about_axis(2, heading).astype(np.float32)


def _pixel(place: Floats, pixels: int, cells: int) -> Floats:
    """From a point to a place among the pixels' centres, within its cell."""
    share = (place + 1) / 2
    cell = np.floor(share * cells).clip(0, cells - 1)
    first, last = cell * pixels / cells + 0.5, (cell + 1) * pixels / cells - 0.5
    return (share * pixels).clip(first, last) - 0.5


def _with_plain_ground(cubemap: Cubemap) -> Cubemap:
    """Below the horizon, the horizon's colours fade into their mean."""
    faces, sides = cubemap.faces, [0, 1, 4, 5]
    ground = faces[sides, cubemap.size // 2].mean(axis=(0, 1))
    fade = (8 * texel_centres(cubemap.size)).clip(0, 1)[:, None, None]
    faces[sides], faces[3] = faces[sides] * (1 - fade) + ground * fade, ground
    return cubemap


def _vectors(*parts: Floats) -> Floats:
    return np.stack(parts, axis=-1)


# YouTube's cells, row by row: where each looks, and where its right and its bottom are.
_EAC_UPPER = (LEFT, AHEAD, -UP), (AHEAD, -LEFT, -UP), (-LEFT, -AHEAD, -UP)
_EAC_LOWER = (-UP, -AHEAD, LEFT), (-AHEAD, UP, LEFT), (UP, AHEAD, LEFT)
_EAC = np.array(_EAC_UPPER + _EAC_LOWER, np.float32)


def _eac_direction(x: Floats, y: Floats) -> Floats:
    (column, across), (row, down) = np.divmod(1.5 * (x + 1), 1), np.divmod(y + 1, 1)
    tangents = (np.tan((share - 0.5) * np.pi / 2) for share in (across, down))
    axes = _EAC[(3 * row + column).astype(np.intp)]
    return np.einsum("...i,...ij->...j", _vectors(np.ones_like(x), *tangents), axes)


def _eac_point(directions: Floats) -> Points:
    cell = (directions @ _EAC[:, 0].T).argmax(axis=-1)
    ahead, right, down = np.einsum("...ij,...j->i...", _EAC[cell], directions)
    across, down = (np.arctan2(offset, ahead) * (1.9999 / np.pi) + 0.5 for offset in (right, down))
    return (cell % 3 + across) / 1.5 - 1, cell // 3 + down - 1


# Both octahedral maps have the zenith in the middle and are seen from above, as pbrt's are.
def _equal_area_direction(x: Floats, y: Floats) -> Floats:
    """Clarberg 2008, "Fast Equal-Area Mapping of the (Hemi)Sphere using SIMD"."""
    inward = 1 - abs(x) - abs(y)
    ring = 1 - abs(inward)
    angle = ((abs(y) - abs(x)) / np.maximum(ring, 1e-9) + 1) * np.pi / 4
    radius = ring * np.sqrt(2 - ring**2)
    level = np.copysign(radius * np.cos(angle), -x), np.copysign(radius * np.sin(angle), y)
    return _vectors(*level, np.copysign(1 - ring**2, inward))


def _equal_area_point(directions: Floats) -> Points:
    ahead, left, up = np.moveaxis(directions, -1, 0)
    ring = np.sqrt((1 - abs(up)).clip(0))
    down = ring * np.arctan2(abs(left), abs(ahead)) * 2 / np.pi
    return _unfolded(ring - down, down, directions)


def _linear_direction(x: Floats, y: Floats) -> Floats:
    up = 1 - abs(x) - abs(y)
    below = up.clip(None, 0)
    return _vectors(np.copysign(abs(x) + below, -x), np.copysign(abs(y) + below, y), up)


def _linear_point(directions: Floats) -> Points:
    across, down, _ = np.moveaxis(abs(directions), -1, 0) / abs(directions).sum(axis=-1)
    return _unfolded(across, down, directions)


def _unfolded(across: Floats, down: Floats, directions: Floats) -> Points:
    """Folds the lower half of an octahedron out into the corners."""
    ahead, left, up = np.moveaxis(directions, -1, 0)
    across, down = np.where(up < 0, 1 - down, across), np.where(up < 0, 1 - across, down)
    return np.copysign(across, -ahead), np.copysign(down, left)


def _disc(
    axes: list[Indices], angle_at: _Lens, radius_of: _Lens, width: int, is_upper_half: bool = False
) -> Projection:
    """`axes` are the directions of its centre, its right and its bottom."""
    matrix = np.array(axes, np.float32)

    def direction_at(x: Floats, y: Floats) -> Floats:
        radius = np.hypot(x, y).clip(1e-9, 1)
        angle = angle_at(radius)
        sine = np.sin(angle)
        return _vectors(np.cos(angle), x * sine / radius, y * sine / radius) @ matrix

    def point_of(directions: Floats) -> Points:
        centre, right, down = np.moveaxis(directions @ matrix.T, -1, 0)
        radius = radius_of(np.arctan2(np.hypot(right, down), centre))
        bearing = np.arctan2(down, right)
        return radius * np.cos(bearing), radius * np.sin(bearing)

    return Projection(direction_at, point_of, (width, width), (1, 1), True, is_upper_half)


def _half_dome_direction(x: Floats, y: Floats) -> Floats:
    polar = (y + 1) * np.pi / 4
    radius = np.sin(polar)
    return _vectors(radius * np.cos(np.pi * x), -radius * np.sin(np.pi * x), np.cos(polar))


def _half_dome_point(directions: Floats) -> Points:
    ahead, left, up = np.moveaxis(directions, -1, 0)
    return np.arctan2(-left, ahead) / np.pi, np.arctan2(np.hypot(ahead, left), up) * 4 / np.pi - 1


PROJECTIONS = {
    "eac": Projection(_eac_direction, _eac_point, (3, 2), cells=(3, 2)),
    "octahedral": Projection(_equal_area_direction, _equal_area_point, (2, 2)),
    "octahedral-linear": Projection(_linear_direction, _linear_point, (2, 2)),
    # As Blender's Environment Texture has it: a mirror image, whose centre shows what is at -Y.
    "mirror-ball": _disc(
        [-LEFT, AHEAD, -UP], lambda r: 2 * np.arcsin(r), lambda a: np.sin(a / 2), 3
    ),
    "angular": _disc([AHEAD, -LEFT, -UP], lambda r: r * np.pi, lambda a: a / np.pi, 3),
    # A planetarium's dome master: ahead is at the bottom.
    "fisheye": _disc(
        [UP, -LEFT, AHEAD], lambda r: r * np.pi / 2, lambda a: a * 2 / np.pi, 2, is_upper_half=True
    ),
    "half-dome": Projection(_half_dome_direction, _half_dome_point, (4, 1), is_upper_half=True),
}
