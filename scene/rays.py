"""Casting rays from one point at the surfaces that a render shows."""

from collections.abc import Callable, Container
from functools import cache
from typing import NamedTuple, cast

import bmesh
import numpy as np
from bpy.types import Depsgraph, Mesh, Object
from mathutils import Vector
from mathutils.bvhtree import BVHTree
from numpy.typing import NDArray

from ..cubemap.arrays import Floats
from .materials.surface import has_surface
from .mesh_attributes import mesh_of
from .rendered import RenderedScene, Shown

# From a start and a direction to the place that is met, if any, and the normal there.
Caster = Callable[[list[float], list[float]], tuple]
# What looks smaller than this, in radians, is no wall, no floor and no enclosure.
_SMALLEST_ANGLE = 0.02


class Hits(NamedTuple):
    """For each ray: how far it gets, the normal there, and the scene's object that it meets."""

    distances: Floats
    normals: Floats
    owners: NDArray

    @property
    def is_hit(self) -> NDArray:
        return np.isfinite(self.distances)


def cast_rays(
    rendered: RenderedScene, origins: Floats, directions: Floats, left_out: Container[Object] = ()
) -> Hits:
    """Follows unit `directions`. They pass through fog, and through what cameras cannot see."""
    count, origins = len(directions), np.broadcast_to(origins, directions.shape)
    hits = Hits(np.full(count, np.inf), np.zeros((count, 3)), np.full(count, None, object))
    slopes = 1 / np.where(abs(directions) < 1e-12, 1e-12, directions)
    is_surface = cache(lambda material: not material or has_surface(material, rendered.engine))
    casters: dict[int, Caster] = {}
    for shown in rendered.walk():
        if shown.obj.type != "MESH" or shown.owner in left_out or not shown.facts.is_seen_by_camera:
            continue
        corners = shown.corners
        low, high = box = np.array([corners.min(axis=0), corners.max(axis=0)])
        if np.linalg.norm(high - low) < _SMALLEST_ANGLE * np.linalg.norm(low - origins[0]):
            continue
        materials = [slot.material for slot in shown.obj.material_slots] or [None]
        if not any(map(is_surface, materials)):
            continue
        ends = (box[:, None] + np.array([-1e-4, 1e-4])[:, None, None] - origins) * slopes
        near, far = ends.min(axis=0).max(axis=1), ends.max(axis=0).min(axis=1)
        rays = np.flatnonzero((far >= near.clip(0)) & (near < hits.distances))
        if len(rays):
            if (key := hash(shown.obj.data)) not in casters:
                casters[key] = _caster(shown, rendered.depsgraph)
            _meet(shown, casters[key], origins, directions, rays, hits)
    return hits


def tree_of(mesh: Mesh) -> BVHTree:
    (shape := bmesh.new()).from_mesh(mesh)
    return BVHTree.FromBMesh(shape)  # type: ignore[return-value]


def _caster(shown: Shown, depsgraph: Depsgraph) -> Caster:
    """An object keeps its tree from call to call. Asking an instance for one would crash."""
    obj = shown.obj
    if shown.instance or not cast(Mesh, obj.data).polygons:
        with mesh_of(obj) as mesh:
            return tree_of(mesh).ray_cast

    def cast_ray(start: list[float], way: list[float]) -> tuple[Vector | None, Vector]:
        is_hit, place, normal, _ = obj.ray_cast(start, way, depsgraph=depsgraph)
        return place if is_hit else None, normal

    return cast_ray


def _meet(
    shown: Shown, caster: Caster, origins: Floats, directions: Floats, rays: NDArray, hits: Hits
) -> None:
    """Shortens those of the `rays` that meet one mesh."""
    to_own = np.array(shown.matrix.inverted_safe())
    starts = origins[rays] @ to_own[:3, :3].T + to_own[:3, 3]
    ways = directions[rays] @ to_own[:3, :3].T
    lengths = np.linalg.norm(ways, axis=1)
    for ray, start, way, length in zip(rays, starts.tolist(), ways.tolist(), lengths, strict=True):
        place, normal, *_ = caster(start, way)
        if place is None:
            continue
        distance = np.linalg.norm(np.subtract(place, start)) / length
        if distance < hits.distances[ray]:
            turned = np.array(normal) @ to_own[:3, :3]
            hits.distances[ray], hits.owners[ray] = distance, shown.owner
            hits.normals[ray] = turned / max(np.linalg.norm(turned), 1e-30)
