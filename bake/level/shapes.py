"""A level's meshes as arrays, and their cutting along the sides of boxes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import bmesh
import bpy
import numpy as np
from mathutils import Matrix

from ...blender_types import required
from ...cubemap.arrays import Floats, Indices, unit
from ...scene.mesh_attributes import builtin_attribute, data_of, read


@dataclass(frozen=True, eq=False)
class Shape:
    """A mesh, by the corners of its faces."""

    positions: Floats
    normals: Floats
    # Each corner's vertex and face, each triangle's corners, and each face's material slot.
    points: Indices
    faces: Indices
    triangles: Indices
    slots: Indices

    @classmethod
    def of(cls, mesh: bpy.types.Mesh) -> "Shape":
        points = builtin_attribute(mesh, ".corner_vert", len(mesh.loops))
        counts = read(mesh.polygons, "loop_total", 1, np.int32)[:, 0]
        return cls(
            np.nan_to_num(read(data_of(mesh.attributes["position"]), "vector", 3))[points],
            read(mesh.corner_normals, "vector", 3),
            points,
            np.arange(len(counts)).repeat(counts),
            read(mesh.loop_triangles, "loops", 3, np.int32),
            builtin_attribute(mesh, "material_index", len(counts)),
        )

    @cached_property
    def triangle_faces(self) -> Indices:
        return self.faces[self.triangles[:, 0]]

    @cached_property
    def area_normals(self) -> Floats:
        """Each face's normal, as long as its area."""
        a, b, c = self.positions[self.triangles.T]
        return sums(np.cross(b - a, c - a) / 2, self.triangle_faces, len(self.slots))

    @cached_property
    def centres(self) -> Floats:
        return sums(self.positions, self.faces, len(self.slots)) / np.bincount(self.faces)[:, None]

    def areas(self, matrix: Floats) -> Floats:
        """Returns each face's area, where a matrix has put it."""
        return np.linalg.norm(self.area_normals @ cofactors(matrix).T, axis=1)

    def solid(self, slot: int) -> tuple[float, bool]:
        """Returns the mean chord through a slot's closed surface, and whether that is a ball."""
        normals, centres = self.area_normals[self.slots == slot], self.centres[self.slots == slot]
        area = max(float(np.linalg.norm(normals, axis=1).sum()), 1e-30)
        middle = centres.sum(axis=0) / max(len(centres), 1)
        volume = abs(float((normals * (centres - middle)).sum())) / 3
        chord = 4 * volume / area  # As Cauchy found. A ball's is the longest for its area.
        return round(chord, 5), chord > 0.95 * (4 * area / (9 * np.pi)) ** 0.5


def sums(values: Floats, groups: Indices, count: int) -> Floats:
    """Returns the sum of each group's rows."""
    return np.stack([np.bincount(groups, column, count) for column in values.T], axis=1)


def placed(points: Floats, matrix: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def cofactors(matrix: Floats) -> Floats:
    """Returns the matrix for normals, which scales them as it does areas."""
    x, y, z = rows = matrix[:3, :3]
    outward = -1 if np.linalg.det(rows) < 0 else 1
    return outward * np.array([np.cross(y, z), np.cross(z, x), np.cross(x, y)])


def is_within(points: Floats, box: Floats) -> np.ndarray:
    """A box is the matrix that takes the cube from -1 to 1 to it."""
    return np.asarray(abs(placed(points, np.linalg.inv(box))).max(axis=-1) <= 1)


def cut(mesh: bpy.types.Mesh, matrix: Floats, boxes: Iterable[Floats]) -> None:
    """Splits a mesh's faces where they leave any of the boxes."""
    shape = bmesh.new()
    shape.from_mesh(mesh)
    for box in boxes:
        own = np.array(Matrix(matrix.tolist()).inverted_safe()) @ box
        for axis, normal in enumerate(unit(np.linalg.pinv(own[:3, :3]))):
            for side in (own[:3, 3] - own[:3, axis], own[:3, 3] + own[:3, axis]):
                whole = [*shape.verts, *shape.edges, *shape.faces]
                plane = {"plane_co": side.tolist(), "plane_no": normal.tolist()}
                bmesh.ops.bisect_plane(shape, geom=whole, dist=1e-5, **plane)
    shape.to_mesh(mesh)
    shape.free()


def mesh_from(positions: Floats, triangles: Indices) -> bpy.types.Mesh:
    mesh = bpy.data.meshes.new("Level")
    mesh.vertices.add(len(positions))
    mesh.loops.add(triangles.size)
    mesh.polygons.add(len(triangles))
    mesh.vertices.foreach_set("co", np.ravel(positions).astype(np.float32))
    mesh.loops.foreach_set("vertex_index", triangles.ravel().astype(np.int32))
    mesh.polygons.foreach_set("loop_start", np.arange(0, triangles.size, 3, dtype=np.int32))
    mesh.update(calc_edges=True)
    return mesh


def set_uv_map(mesh: bpy.types.Mesh, name: str, places: Floats) -> None:
    layer = required(mesh.uv_layers.new(name=name, do_init=False))
    layer.uv.foreach_set("vector", np.ravel(places).astype(np.float32))
