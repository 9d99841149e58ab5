"""Finding the walls, the floor and the ceiling round a point."""

from typing import NamedTuple

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ..blender_types import required
from ..cubemap.arrays import Floats

_RAYS = 6000
# A face belongs to a side if it is within ten degrees of facing it.
_FACING = 0.985
# Faces that are this near each other, as a share of their distance, are one plane.
_SAME_PLANE = 0.02
_FEWEST_HITS = 4
# In a room, at least this share of the rays meets something.
_LEAST_ENCLOSURE = 0.6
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

    def frames(self, other: "_Plane") -> bool:
        """Whether the other is seen through an opening in this one."""
        slack = 0.05 * (self.high - self.low)
        is_within = (other.low > self.low - slack) & (other.high < self.high + slack)
        is_wall = 2 * self.hits > other.hits  # The jambs of two doors are none.
        return is_wall and self.distance < other.distance and bool(is_within.all())


def in_the_air(depsgraph: bpy.types.Depsgraph, point: Vector, eye: Vector | None) -> Vector:
    """Returns a point off the surface that this one may lie on, on the side of the `eye`."""
    scene = required(depsgraph.scene)
    for axis in map(Vector, np.eye(3).tolist()):
        start = point + _ON_SURFACE * axis
        is_hit, _, normal, *_ = scene.ray_cast(depsgraph, start, -axis, distance=2 * _ON_SURFACE)
        if is_hit:
            away = -normal if eye is not None and normal.dot(eye - point) < 0 else normal
            is_near, opposite, *_ = scene.ray_cast(depsgraph, point + 2 * _ON_SURFACE * away, away)
            free = (opposite - point).length / 2 if is_near else _STEP_OFF
            return point + min(free, _STEP_OFF) * away
    return point


def room_round(depsgraph: bpy.types.Depsgraph, point: Vector) -> Matrix | None:
    """Returns the matrix that takes the cube from -1 to 1 to the room, or None outdoors."""
    offsets, normals = _hits(depsgraph, point)
    if len(offsets) < _LEAST_ENCLOSURE * _RAYS:
        return None
    turn = Matrix.Rotation(_heading(normals), 4, "Z")
    axes = np.array(turn.to_3x3())
    offsets, normals, bounds = offsets @ axes, normals @ axes, np.zeros((3, 2))
    for axis in range(3):
        if axis == 2:  # The ground that is seen through a window is no floor.
            is_inside = (offsets[:, :2] > bounds[:2, 0]) & (offsets[:, :2] < bounds[:2, 1])
            offsets, normals = offsets[is_inside.all(axis=1)], normals[is_inside.all(axis=1)]
        for end, sign in enumerate((-1, 1)):
            faces = offsets[(abs(normals[:, axis]) > _FACING) & (sign * offsets[:, axis] > 1e-6)]
            plane = _outermost(sign * faces[:, axis], np.delete(faces, axis, 1))
            if plane is None:
                return None
            bounds[axis, end] = sign * plane.distance
    middle, half = bounds.mean(axis=1), (bounds[:, 1] - bounds[:, 0]) / 2
    scale = Matrix.Diagonal([*half, 1])
    return Matrix.Translation(point) @ turn @ Matrix.Translation(middle.tolist()) @ scale


def _hits(depsgraph: bpy.types.Depsgraph, point: Vector) -> tuple[Floats, Floats]:
    """Returns where evenly spread rays meet the scene, from `point`, and the normals there."""
    steps = np.arange(_RAYS) + 0.5
    z, angles = 1 - 2 * steps / _RAYS, steps * np.pi * (3 - np.sqrt(5))
    rays = np.column_stack([*(np.sqrt(1 - z**2) * f(angles) for f in (np.cos, np.sin)), z])
    casts = (required(depsgraph.scene).ray_cast(depsgraph, point, ray) for ray in rays.tolist())
    hits = np.array([(*(each[1] - point), *each[2]) for each in casts if each[0]]).reshape(-1, 6)
    return hits[:, :3], hits[:, 3:]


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
    planes = [
        _Plane.of(distances[part], slopes[part])
        for part in np.split(order, breaks)
        if len(part) >= _FEWEST_HITS
    ]
    own = [each for each in planes if not any(other.frames(each) for other in planes)]
    return max(own, key=lambda plane: plane.area, default=None)
