"""Finding the walls, the floor and the ceiling round a point."""

from typing import NamedTuple

import numpy as np
from mathutils import Matrix

from ..cubemap.arrays import Floats
from ..scene.rays import cast_rays
from ..scene.rendered import RenderedScene

_RAYS = 6000
# A face belongs to a side if it is within ten degrees of facing it.
_FACING = 0.985
# Faces that are this near each other, as a share of their distance, are one plane.
_SAME_PLANE = 0.02
_FEWEST_HITS = 4
# In a closed room at least this share of the rays meets something, and in a cutaway each wall.
_LEAST_ENCLOSURE, _LEAST_WALL = 0.85, 0.02
# In metres: a point that is this near lies on a surface, and steps off it by at most so much.
_ON_SURFACE, _STEP_OFF = 0.01, 1.0


class _Plane(NamedTuple):
    distance: float
    # The rectangle round what can be seen of it, divided by its distance.
    low: Floats
    high: Floats
    # How many rays meet it, and how large that part of it is.
    hits: int
    area: float

    @classmethod
    def of(cls, distances: Floats, slopes: Floats) -> "_Plane":
        area = distances**2 @ (1 + (slopes**2).sum(axis=1)) ** 1.5 * 4 * np.pi / _RAYS
        return cls(float(np.median(distances)), slopes.min(0), slopes.max(0), len(slopes), area)

    @property
    def is_wall_sized(self) -> bool:
        """Whether it fills enough of the view to be a side of a room, and stands beside the eye."""
        return self.hits >= _LEAST_WALL * _RAYS and bool((self.low * self.high < 0).all())

    def frames(self, other: "_Plane") -> bool:
        """Whether the other is seen through an opening in this one."""
        slack = 0.05 * (self.high - self.low)
        is_within = (other.low > self.low - slack) & (other.high < self.high + slack)
        is_wall = 2 * self.hits > other.hits  # The jambs of two doors are none.
        return is_wall and self.distance < other.distance and bool(is_within.all())


def in_the_air(rendered: RenderedScene, point: Floats, eye: Floats | None) -> Floats:
    """Returns a point off the surface that this one may lie on, on the side of the `eye`."""
    hits = cast_rays(rendered, point + _ON_SURFACE * np.eye(3), -np.eye(3))
    for normal in hits.normals[hits.distances <= 2 * _ON_SURFACE][:1]:
        away = -normal if eye is not None and normal @ (eye - point) < 0 else normal
        (free,) = cast_rays(rendered, point + 2 * _ON_SURFACE * away, away[None]).distances
        return point + min(free / 2 + _ON_SURFACE, _STEP_OFF) * away
    return point


def room_round(rendered: RenderedScene, point: Floats) -> Matrix | None:
    """Returns the matrix that takes the cube from -1 to 1 to the room, or None outdoors.

    A cutaway needs a floor and two walls. It ends where those do.
    """
    offsets, normals = _hits(rendered, point)
    turn = Matrix.Rotation(_heading(normals), 4, "Z")
    axes = np.array(turn.to_3x3())
    is_enclosed = len(offsets) >= _LEAST_ENCLOSURE * _RAYS
    offsets, normals, bounds = offsets @ axes, normals @ axes, np.full((3, 2), (-np.inf, np.inf))
    sides: dict[tuple[int, int], _Plane] = {}
    for axis in range(3):
        if axis == 2:  # The ground that is seen through a window is no floor.
            is_inside = (offsets[:, :2] > bounds[:2, 0]) & (offsets[:, :2] < bounds[:2, 1])
            offsets, normals = offsets[is_inside.all(axis=1)], normals[is_inside.all(axis=1)]
        for end, sign in enumerate((-1, 1)):
            faces = offsets[(abs(normals[:, axis]) > _FACING) & (sign * offsets[:, axis] > 1e-6)]
            plane = _outermost(sign * faces[:, axis], np.delete(faces, axis, 1))
            if plane and (is_enclosed or plane.is_wall_sized):
                sides[axis, end], bounds[axis, end] = plane, sign * plane.distance
    if not ({0, 1} <= {axis for axis, _ in sides} and (2, 0) in sides):
        return None
    for axis, end in zip(*np.nonzero(np.isinf(bounds)), strict=True):
        walls = ((own, plane) for (own, _), plane in sides.items() if own not in (axis, 2))
        ends = (
            plane.distance * (plane.low, plane.high)[end][axis - (axis > own)]
            for own, plane in walls
        )
        bounds[axis, end] = max(0, *ends) if end else min(0, *ends)
    middle, half = bounds.mean(axis=1), (bounds[:, 1] - bounds[:, 0]) / 2
    shift, scale = Matrix.Translation(middle.tolist()), Matrix.Diagonal([*half, 1])
    return Matrix.Translation(point.tolist()) @ turn @ shift @ scale


def _hits(rendered: RenderedScene, point: Floats) -> tuple[Floats, Floats]:
    """Returns where evenly spread rays meet the scene, from `point`, and the normals there."""
    steps = np.arange(_RAYS) + 0.5
    z, angles = 1 - 2 * steps / _RAYS, steps * np.pi * (3 - np.sqrt(5))
    rays = np.column_stack([*(np.sqrt(1 - z**2) * f(angles) for f in (np.cos, np.sin)), z])
    hits = cast_rays(rendered, point, rays)
    return rays[hits.is_hit] * hits.distances[hits.is_hit, None], hits.normals[hits.is_hit]


def _on_circle(angles: np.ndarray) -> np.ndarray:
    """Returns them as complex numbers. Wine lacks the complex exponential."""
    return np.cos(angles) + 1j * np.sin(angles)


def _heading(normals: Floats) -> float:
    """Returns the turn about Z, within 45 degrees, that most upright faces share."""
    upright = normals[abs(normals[:, 2]) < 0.2]
    turns = _on_circle(4 * np.arctan2(upright[:, 1], upright[:, 0]))
    if not len(turns):
        return 0.0
    candidates = _on_circle(np.radians(np.arange(0, 360, 2)))
    is_near = abs(turns - candidates[:, None]) < np.radians(4)
    return float(np.angle(turns[is_near[is_near.sum(axis=1).argmax()]].mean()) / 4)


def _outermost(distances: Floats, places: Floats) -> _Plane | None:
    """Returns the largest plane that is not seen through another: furniture is smaller."""
    order = distances.argsort()
    breaks = np.flatnonzero(np.diff(np.log(distances[order])) > _SAME_PLANE) + 1
    slopes = places / distances[:, None]
    parts = (part for part in np.split(order, breaks) if len(part) >= _FEWEST_HITS)
    planes = [_Plane.of(distances[part], slopes[part]) for part in parts]
    own = [plane for plane in planes if not any(other.frames(plane) for other in planes)]
    return max(own, key=lambda plane: plane.area, default=None)
