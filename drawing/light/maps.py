"""What shadow maps and ray bundles share: views along axes, and spheres that they cover."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from mathutils import Quaternion, Vector
from numpy.typing import ArrayLike

from ...cubemap.arrays import Floats, unit
from .. import device
from ..device.render_targets import SKY_DEPTH, RenderTargets
from ..frame import Frame
from ..materials.material import Needs
from ..programs import Feature
from ..scene.draw_list import MeshPass
from ..state.view import View

DEPTH = MeshPass("passes/opaque/depth", Feature.OUTLINES, Needs.ALPHA)

_MOST_ROTATIONS = 128
_SURVEY_SIZE = 48, 48
# Of the surfaces in view. The finest cascade holds these.
_NEAR_SHARE = 0.75


class Sphere(NamedTuple):
    centre: tuple[float, ...]
    radius: float

    @classmethod
    def round(cls, box: Floats) -> "Sphere":
        radius = 1.01 * float(np.linalg.norm(box[1] - box[0])) / 2
        return cls(tuple(box.mean(axis=0).tolist()), max(radius, 1e-6))

    def farthest_from(self, point: ArrayLike) -> float:
        return float(np.linalg.norm(np.subtract(point, self.centre))) + self.radius


# From the smallest sphere to one that holds the whole scene.
Cascades = tuple[Sphere, ...]


def survey(frame: Frame, views: Sequence[View]) -> Floats:
    """Returns points on the surfaces that the views show. This reads from the GPU."""
    return np.concatenate([surfaces_in(frame, view)[0] for view in views])


def fit_cascades(frame: Frame, points: Floats) -> Cascades:
    """Returns up to three cascades, of which the finest holds most of the `points`."""
    spheres = [whole := Sphere.round(frame.visible.everything.bounds)]
    if len(points):
        middle = np.median(points, axis=0)
        radius = 1.1 * float(np.quantile(np.linalg.norm(points - middle, axis=1), _NEAR_SHARE))
        centre = tuple(middle.tolist())
        if 0 < 8 * radius < whole.radius:
            spheres.insert(0, Sphere(centre, min((radius * whole.radius) ** 0.5, 6 * radius)))
        if 0 < 1.5 * radius < whole.radius:
            spheres.insert(0, Sphere(centre, radius))
    return tuple(spheres)


def surfaces_in(frame: Frame, given: View) -> tuple[Floats, Floats]:
    """Returns points that a view shows, and the normals there. This reads from the GPU."""
    view, targets = replace(given, size=_SURVEY_SIZE, sample=0), RenderTargets(_SURVEY_SIZE)
    device.clear(targets.opaque_depth, SKY_DEPTH, targets.depth_buffer)
    with device.drawing_into(targets.opaque_depth, depth=targets.depth_buffer):
        mesh_pass = DEPTH._replace(needs=Needs.CONSTANTS)
        frame.draw(frame.visible.opaque().draw_list, mesh_pass, {}, view=view)
    depths = device.read_texture(targets.opaque_depth)[..., 0]
    is_surface = depths < SKY_DEPTH / 2
    clip = (np.indices(depths.shape)[::-1].transpose(1, 2, 0) + 0.5) * 2 / view.size - 1
    z, projection = -(depths * is_surface)[..., None], view.projection
    w = projection[3, 2] * z + projection[3, 3]
    across = (clip * w - projection[:2, 2] * z - projection[:2, 3]) / projection.diagonal()[:2]
    points = np.dstack([across, z]) @ view.view_to_world[:3, :3].T + view.view_to_world[:3, 3]
    normals = np.cross(*np.gradient(points, axis=(1, 0)))
    return points[is_surface], unit(normals[is_surface])


def looking_along(side: int, axes: Floats, eye: ArrayLike) -> Floats:
    """Returns the matrix of a view along +X, -X, +Y, -Y, +Z or -Z of the rows of `axes`."""
    axis, is_negative = divmod(side, 2)
    matrix = np.eye(4)
    matrix[:3, :3] = axes[axis - 2], axes[axis - 1], axes[axis] * (1 if is_negative else -1)
    matrix[:3, 3] = -matrix[:3, :3] @ np.asarray(eye)
    return matrix


def orthographic(radius: float, near: float, far: float) -> Floats:
    projection = np.diag([1 / radius, 1 / radius, 2 / (near - far), 1])
    projection[2, 3] = (near + far) / (near - far)
    return projection


def axes_towards(direction: Floats, turn: float = 0.0) -> Floats:
    """Returns three rows, of which the last is `direction`."""
    axis = Vector(direction.tolist())
    return np.array((Quaternion(axis, turn) @ axis.to_track_quat("Z", "Y")).to_matrix()).T


def spread_axes(number: int) -> Floats:
    """Returns one of a sequence of rotations, whose axes fill the gaps that those before left."""
    return _best_candidates()[number % _MOST_ROTATIONS]


@cache
def _best_candidates() -> Floats:
    """Mitchell 1991, "Spectrally Optimal Sampling for Distribution Ray Tracing"."""
    candidates = np.linalg.qr(np.random.default_rng(0).normal(size=(2000, 3, 3)))[0]
    candidates *= np.linalg.det(candidates)[:, None, None]
    crowding, chosen = np.zeros(len(candidates)), []
    for _ in range(_MOST_ROTATIONS):
        chosen.append(axes := candidates[crowding.argmin()])
        crowding += (1 / (1.01 - abs(candidates @ axes.T))).sum(axis=(1, 2))
    return np.array(chosen)
