"""One evaluated mesh, shared by all its instances."""

from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import bpy
import numpy as np
from gpu.types import GPUBatch, GPUIndexBuf, GPUVertBuf

from ...blender_types import required
from ...cubemap.arrays import Floats, Indices
from ...scene import mesh_attributes
from ...scene.materials.resources import MeshAttribute
from ...scene.mesh_attributes import builtin_attribute, data_of, graph_attribute, read, render_uvs
from ...scene.strands import ROOT_UVS, Strands, Surface, surface_of
from .. import device
from .simplification import simplified
from .slabs import Slabs, slabs_of

# In corners. Beyond this, tangents would slow playback down, and come from derivatives instead.
_MOST_DEFORMED_TANGENTS = 20_000


@dataclass(eq=False)
class Submesh:
    """The triangles of one material slot."""

    geometry: "Geometry"
    slot: int
    triangles: Indices
    # Its key in the item table, once it is there.
    number: int | None = None
    _batches: dict[tuple[MeshAttribute, ...], GPUBatch] = field(default_factory=dict)
    _simplified: dict[float, "Submesh"] = field(default_factory=dict)

    def batch_with(self, attributes: tuple[MeshAttribute, ...]) -> GPUBatch:
        """The batch with the attributes that a node graph reads."""
        if attributes not in self._batches:
            own = map(self.geometry.attribute_buffer, attributes, range(len(attributes)))
            buffers = [*self.geometry.vertex_buffers, *own]
            self._batches[attributes] = device.batch_of(buffers, elem=self.indices)
        return self._batches[attributes]

    @cached_property
    def indices(self) -> GPUIndexBuf:
        return device.index_buffer(self.triangles)

    def simplified(self, cell: float) -> Generator[None, None, "Submesh"]:
        """Returns it without the detail that is finer than a `cell`, and keeps that."""
        if cell not in self._simplified:
            points = self.geometry.attributes["position"]
            alone = np.zeros(len(points), np.int32)
            triangles = yield from simplified(points, self.triangles, np.array([cell]), alone)
            self._simplified[cell] = Submesh(self.geometry, self.slot, triangles)
        return self._simplified[cell]

    @cached_property
    def slabs(self) -> Slabs | None:
        return slabs_of(self.geometry.attributes["position"], self.triangles)


class Topology:
    """Which corners and points make each triangle, and its material slot. Deforming keeps these."""

    def __init__(self, mesh: bpy.types.Mesh, skip_hidden: bool) -> None:
        self.corner_points = builtin_attribute(mesh, ".corner_vert", len(mesh.loops))
        # Only in the type that Blender declares are they copied in one go.
        self.triangles = read(mesh.loop_triangles, "loops", 3, np.uint32).view(np.int32)
        self._face_slots = builtin_attribute(mesh, "material_index", len(mesh.polygons))
        self._skips_hidden = skip_hidden
        faces = read(mesh.loop_triangle_polygons, "value", 1, np.int32)[:, 0]
        slots = self._face_slots.clip(0)[faces]
        if skip_hidden:
            shown = ~builtin_attribute(mesh, ".hide_poly", len(mesh.polygons), bool)[faces]
            self.triangles, slots = self.triangles[shown], slots[shown]
        used = np.flatnonzero(np.bincount(slots)).tolist()
        self.by_slot: dict[int, Indices] = {
            slot: self.triangles if len(used) == 1 else self.triangles[slots == slot]
            for slot in used
        }
        # Whether the surface was closed when that was first asked.
        self.is_closed: bool | None = None

    def is_that_of(self, mesh: bpy.types.Mesh) -> bool:
        """Whether a mesh has these faces. Blender may choose their diagonals anew."""
        points = builtin_attribute(mesh, ".corner_vert", len(mesh.loops))
        if self._skips_hidden or not np.array_equal(self.corner_points, points):
            return False
        slots = builtin_attribute(mesh, "material_index", len(mesh.polygons))
        return np.array_equal(self._face_slots, slots)

    @cached_property
    def point_submeshes(self) -> dict[int, tuple[Indices, GPUIndexBuf]]:
        """For each slot, the triangles by their points instead of their corners."""
        by_points = {slot: self.corner_points[corners] for slot, corners in self.by_slot.items()}
        return {slot: (points, device.index_buffer(points)) for slot, points in by_points.items()}


class Geometry:
    """A mesh as arrays. Each face corner is a vertex, since normals and UVs belong to corners.

    `former` is what the same object was before it deformed. With `positions_only`, a mesh of the
    same topology is read no further than its points, which is all that its coverage needs.
    """

    def __init__(
        self,
        mesh: bpy.types.Mesh | None,
        former: "Geometry | None" = None,
        positions_only: bool = False,
        skip_hidden: bool = False,
    ) -> None:
        # Whether it has replaced another, and so may well be replaced again.
        self.is_changing = former is not None
        self.submeshes: list[Submesh] = []
        self.bounds: Floats = np.zeros((2, 3), np.float32)
        self.topology: Topology | None = None
        self.has_positions_only = False
        self._strands: Surface | None = None
        self.graph_attributes: dict[MeshAttribute, Floats] = {}
        self._attribute_buffers: dict[tuple[MeshAttribute, int], GPUVertBuf] = {}
        if not (mesh and mesh.vertices and mesh.polygons):
            return
        points = read(data_of(mesh.attributes["position"]), "vector", 3)
        if not np.isfinite(points.sum()):
            points = np.nan_to_num(points, copy=False, posinf=0, neginf=0)
        self.bounds = np.array([(axis.min(), axis.max()) for axis in points.T.copy()]).T
        kept = former.topology if former and not skip_hidden else None
        if kept and not kept.is_that_of(mesh):
            kept = None
        self._is_deformed = kept is not None
        if kept and positions_only:
            self.topology, self.has_positions_only = kept, True
            self.attributes = {"position": points}
            for slot, (triangles, indices) in kept.point_submeshes.items():
                self.submeshes.append(Submesh(self, slot, triangles))
                self.submeshes[-1].indices = indices
            return
        topology = self.topology = Topology(mesh, skip_hidden)
        topology.is_closed = kept.is_closed if kept else None
        self.attributes = {
            "position": points.take(topology.corner_points, axis=0),
            "normal": read(mesh.corner_normals, "vector", 3),
            "uv": render_uvs(mesh),
            "weights": mesh_attributes.wind_weights(mesh, topology.corner_points),
        }
        self.submeshes = [Submesh(self, slot, own) for slot, own in topology.by_slot.items()]

    @classmethod
    def of_triangles(
        cls, points: Floats, normals: Floats, triangles: Indices | None = None
    ) -> "Geometry":
        """Makes a surface that is no mesh of Blender's. Without `triangles`, each three are one."""
        made, count = cls(None), len(points)
        triangles = np.arange(count).reshape(-1, 3) if triangles is None else triangles
        made.bounds = np.array([points.min(axis=0), points.max(axis=0)], np.float32)
        made.attributes = {"position": points.astype(np.float32), "normal": normals}
        made.attributes |= {"uv": np.zeros((count, 2)), "weights": np.zeros((count, 1))}
        made.submeshes = [Submesh(made, 0, triangles)]
        return made

    @classmethod
    def of_strands(cls, data: Strands) -> "Geometry":
        """Makes the surface of hair curves or of a point cloud."""
        if (surface := surface_of(data)) is None:
            return cls(None)
        made = cls.of_triangles(surface.positions, surface.normals, surface.triangles)
        made._strands = surface
        if (uvs := surface.spread(data.attributes.get(ROOT_UVS))) is not None:
            made.attributes["uv"] = uvs[:, :2]
        return made

    def read_strand_attributes(self, data: Strands, wanted: Iterable[MeshAttribute]) -> None:
        for attribute in wanted:
            values = self._strands and self._strands.spread(data.attributes.get(attribute.name))
            if values is None:
                values = np.tile(np.array([0, 0, 0, 1], np.float32), (self.vertex_count, 1))
            if attribute.kind == "GENERATED":
                sides = np.ptp(self.bounds, axis=0).clip(1e-9)
                values[:, :3] = (self.attributes["position"] - self.bounds[0]) / sides
            self.graph_attributes[attribute] = values

    def read_attributes(
        self, mesh: bpy.types.Mesh, wanted: Iterable[MeshAttribute], original: bpy.types.Object
    ) -> None:
        points = required(self.topology).corner_points
        skips_tangents = self._is_deformed and self.vertex_count > _MOST_DEFORMED_TANGENTS
        for attribute in wanted:
            if attribute.kind == "TANGENT" and skips_tangents:
                self.graph_attributes[attribute] = np.zeros((self.vertex_count, 4), np.float32)
                continue
            self.graph_attributes[attribute] = graph_attribute(mesh, attribute, points, original)

    def attribute_buffer(self, attribute: MeshAttribute, slot: int) -> GPUVertBuf:
        if (attribute, slot) not in self._attribute_buffers:
            named = {f"attribute{slot}": self.graph_attributes[attribute]}
            (self._attribute_buffers[attribute, slot],) = device.vertex_buffers(**named)
        return self._attribute_buffers[attribute, slot]

    @property
    def vertex_count(self) -> int:
        return len(self.attributes["position"])

    @cached_property
    def vertex_buffers(self) -> list[GPUVertBuf]:
        alone = np.zeros((self.vertex_count, 1), np.float32)
        return device.vertex_buffers(**self.attributes, member=alone)

    @property
    def triangles(self) -> Indices:
        return self.topology.triangles if self.topology else self.submeshes[0].triangles

    @property
    def is_closed(self) -> bool:
        """Whether it is the surface of a solid, even if an importer has split it at its seams."""
        if (topology := self.topology) is None:
            return True
        if topology.is_closed is None and not self.has_positions_only:
            topology.is_closed = _is_closed(self.attributes["position"][self.triangles])
        return bool(topology.is_closed)

    def triangle_texels(self, triangles: Indices) -> Floats:
        """Returns triangles as scene/triangles.glsl reads them, shaped (triangles, 3, 2, 4)."""
        texels = np.empty((*triangles.shape, 2, 4), np.float32)
        texels[..., 0, :3] = self.attributes["position"][triangles]
        texels[..., 1, :3] = self.attributes["normal"][triangles]
        texels[..., 3] = self.attributes["uv"][triangles]
        return texels


def _is_closed(corners: Floats) -> bool:
    """By the divergence theorem, a closed surface's areas cancel, and each axis gives its volume.

    A tube without caps passes the first test, but gives no volume along its own axis.
    """
    first, second, third = corners.swapaxes(0, 1)
    areas = np.cross(second - first, third - first).astype(float)
    if np.linalg.norm(areas.sum(axis=0)) >= 0.02 * np.linalg.norm(areas, axis=1).sum():
        return False
    centres = first + second + third
    moments = (centres - centres.mean(axis=0)).T @ areas
    volume = np.trace(moments) / 3
    return bool(abs(moments - volume * np.eye(3)).max() < 0.25 * abs(volume))
