"""Hair curves as tubes and point clouds as balls, so that they are drawn like any mesh."""

from functools import cache
from math import pi
from typing import NamedTuple

import bmesh
import bpy
import numpy as np

from ..cubemap.arrays import Floats, Indices, unit
from .mesh_attributes import data_of, read, values_of

# For one object. Beyond this it is left out.
MOST_TRIANGLES = 4_000_000
# Up to here it may have rounder shapes.
_FINE_TRIANGLES = 500_000
# The attribute that says where in its surface's UV map each hair grows.
ROOT_UVS = "surface_uv_coordinate"
_DEFAULT_RADIUS = {"CURVES": 0.005, "POINTCLOUD": 0.01}

Strands = bpy.types.Curves | bpy.types.PointCloud


class Surface(NamedTuple):
    positions: Floats
    normals: Floats
    triangles: Indices
    # For each vertex: the point that it was made from, and that point's curve.
    points: Indices
    curves: Indices

    def spread(self, layer: bpy.types.Attribute | None) -> Floats | None:
        """Returns an attribute of the strands as four numbers for each vertex, if it has any."""
        if layer is None or (values := values_of(layer)) is None:
            return None
        return values[self.points if layer.domain == "POINT" else self.curves]


def least_triangles(data: Strands) -> int:
    return len(data.points) * (6 if isinstance(data, bpy.types.Curves) else 8)


def surface_of(data: Strands) -> Surface | None:
    """Returns None for an object that has no points, or too many."""
    if not 0 < least_triangles(data) <= MOST_TRIANGLES:
        return None
    centres = np.nan_to_num(read(data_of(data.attributes["position"]), "vector", 3))
    radius = data.attributes.get("radius")
    radii = np.full((len(centres), 1), _DEFAULT_RADIUS[data.id_type], np.float32)
    radii = abs(read(data_of(radius), "value", 1)) if radius else radii
    if isinstance(data, bpy.types.PointCloud):
        return _balls(centres, radii)
    offsets = read(data.curve_offset_data, "value", 1, np.int32)[:, 0]
    return _tubes(np.hstack([centres, radii]), offsets)


def _balls(centres: Floats, radii: Floats) -> Surface:
    level = next((n for n in (3, 2, 1) if 5 * 4**n * len(centres) <= _FINE_TRIANGLES), 0)
    corners, triangles, swelling = _unit_ball(level)
    positions = centres[:, None] + swelling * radii[:, None] * corners
    firsts = len(corners) * np.arange(len(centres), dtype=np.int32)[:, None, None]
    points = np.arange(len(centres)).repeat(len(corners))
    normals = np.tile(corners, (len(centres), 1))
    faces = (firsts + triangles).reshape(-1, 3)
    return Surface(positions.reshape(-1, 3), normals, faces, points, points)


@cache
def _unit_ball(level: int) -> tuple[Floats, Indices, float]:
    """Returns an octahedron or an icosphere, and the factor that gives it a ball's area."""
    ball = bmesh.new()
    if level:
        bmesh.ops.create_icosphere(ball, subdivisions=level, radius=1)
    else:
        bmesh.ops.create_uvsphere(ball, u_segments=4, v_segments=2, radius=1)
    ball.verts.index_update()
    corners = np.array([vertex.co for vertex in ball.verts], np.float32)
    triangles = np.array([[vertex.index for vertex in face.verts] for face in ball.faces], np.int32)
    area = sum(face.calc_area() for face in ball.faces)
    ball.free()
    return corners, triangles, (4 * pi / area) ** 0.5


def _tubes(keys: Floats, offsets: Indices) -> Surface | None:
    """`keys` are positions with radii, and `offsets` where each curve begins and the last ends."""
    fine = (pair for pair in ((8, 4), (4, 2)) if 2 * np.prod(pair) * len(keys) <= _FINE_TRIANGLES)
    sides, steps = next(fine, (3, 1))
    curves = np.arange(len(offsets) - 1).repeat(np.diff(offsets))
    points, rings, tangents = _along_splines(keys, offsets[curves], offsets[curves + 1] - 1, steps)
    # One direction for a whole curve keeps its tube from twisting.
    chords = (keys[offsets[1:] - 1, :3] - keys[offsets[:-1], :3])[curves[points]]
    across = unit(np.cross(tangents, np.eye(3)[abs(chords).argmin(axis=1)] + 1e-3))
    angles = 2 * pi * (np.arange(sides)[:, None] + 0.5) / sides
    upward = np.cross(tangents, across)
    normals = np.cos(angles) * across[:, None] + np.sin(angles) * upward[:, None]
    # A polygon is as wide as a circle on average if their perimeters are equal.
    swelling = pi / sides / np.sin(pi / sides)
    positions = rings[:, None, :3] + swelling * rings[:, None, 3:] * normals
    firsts = sides * np.flatnonzero(np.diff(curves[points]) == 0)[:, None, None]
    here, beside = np.arange(sides), (np.arange(sides) + 1) % sides
    quads = np.stack([here, beside, beside + sides, here, beside + sides, here + sides], axis=1)
    triangles = (firsts + quads).reshape(-1, 3).astype(np.int32)
    owners = points.repeat(sides)
    positions, normals = positions.reshape(-1, 3), normals.reshape(-1, 3)
    made = Surface(positions, normals, triangles, owners, curves[owners])
    return made if len(triangles) else None


def _along_splines(
    keys: Floats, firsts: Indices, lasts: Indices, steps: int
) -> tuple[Indices, Floats, Floats]:
    """Returns `steps` places for each segment of Catmull-Rom splines, as Cycles draws hair.

    Each has the key before it, its position with its radius, and its tangent.
    """
    points, step = np.divmod(np.arange(steps * len(keys)), steps)
    is_on_curve = (step == 0) | (points < lasts[points])
    points, t = points[is_on_curve], step[is_on_curve, None] / steps
    a, b, c, d = (keys[(points + n).clip(firsts[points], lasts[points])] for n in (-1, 0, 1, 2))
    linear, square, cube = (c - a) / 2, a - 2.5 * b + 2 * c - d / 2, 1.5 * (b - c) + (d - a) / 2
    tangents = linear + t * (2 * square + 3 * t * cube)
    return points, b + t * (linear + t * (square + t * cube)), unit(tangents[:, :3])
