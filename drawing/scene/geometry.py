"""One evaluated mesh, shared by all its instances."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import bpy
import numpy as np
from gpu.types import GPUBatch, GPUVertBuf
from numpy.typing import DTypeLike, NDArray

from ...cubemap.arrays import Floats, Indices
from .. import device
from . import bvh

_serials = count()


@dataclass(frozen=True, eq=False)
class Submesh:
    """The triangles of one material slot."""

    geometry: "Geometry"
    slot: int
    triangles: Indices

    @cached_property
    def batch(self) -> GPUBatch:
        return device.indexed_batch(self.geometry.vertex_buffers, self.triangles)


class Geometry:
    """A mesh as arrays. Each face corner is a vertex, since normals and UVs belong to corners."""

    def __init__(self, mesh: bpy.types.Mesh, skip_hidden: bool = False) -> None:
        points = _read(_data(mesh.attributes["position"]), "vector", 3) if mesh.vertices else None
        self.serial = next(_serials)
        self.submeshes: list[Submesh] = []
        self.bounds: Floats = np.zeros((2, 3), np.float32)
        if points is None or not mesh.loop_triangles:
            return
        points = np.nan_to_num(points, copy=False, posinf=0, neginf=0)
        self.bounds = np.array([(axis.min(), axis.max()) for axis in points.T]).T
        corner_points = _attribute(mesh, ".corner_vert", len(mesh.loops))
        self._positions = points.take(corner_points, axis=0)
        self._normals = _read(mesh.corner_normals, "vector", 3)
        self._uvs, self._weights = _uvs(mesh), _wind_weights(mesh, corner_points)
        # Only in the type that Blender declares are they copied in one go.
        self._triangles = _read(mesh.loop_triangles, "loops", 3, np.uint32).view(np.int32)
        faces = _read(mesh.loop_triangle_polygons, "value", 1, np.int32)[:, 0]
        slots = _attribute(mesh, "material_index", len(mesh.polygons)).clip(0)[faces]
        if skip_hidden:
            shown = ~_attribute(mesh, ".hide_poly", len(mesh.polygons), bool)[faces]
            self._triangles, slots = self._triangles[shown], slots[shown]
        used = np.flatnonzero(np.bincount(slots)).tolist()
        self.submeshes = [
            Submesh(
                self, slot, self._triangles if len(used) == 1 else self._triangles[slots == slot]
            )
            for slot in used
        ]

    @property
    def attributes(self) -> dict[str, Floats]:
        return {
            "position": self._positions,
            "normal": self._normals,
            "uv": self._uvs,
            "weights": self._weights,
        }

    @property
    def vertex_count(self) -> int:
        return len(self._positions)

    @cached_property
    def vertex_buffers(self) -> list[GPUVertBuf]:
        alone = np.zeros((self.vertex_count, 1), np.float32)
        return device.vertex_buffers(**self.attributes, member=alone)

    @cached_property
    def is_closed(self) -> bool:
        """A closed surface's areas cancel, also where an importer has split it along its seams."""
        first, second, third = self._positions[self._triangles].swapaxes(0, 1)
        areas = np.cross(second - first, third - first)
        return bool(np.linalg.norm(areas.sum(axis=0)) < 0.02 * np.linalg.norm(areas, axis=1).sum())

    def triangle_texels(self, triangles: Indices) -> Floats:
        """These triangles as scene/triangles.glsl reads them, in the shape (triangles, 3, 2, 4)."""
        texels = np.empty((*triangles.shape, 2, 4), np.float32)
        texels[..., 0, :3], texels[..., 1, :3] = (
            self._positions[triangles],
            self._normals[triangles],
        )
        texels[..., 3] = self._uvs[triangles]
        return texels

    @cached_property
    def bvh_texels(self) -> Floats:
        """The texels that scene/bvh.glsl reads."""
        if len(self._triangles) > bvh.MOST_TRIANGLES:
            return bvh.NO_TREE
        order, boxes = bvh.build(self._positions[self._triangles])
        boxes[0, 0, 0] = len(boxes) // 2
        return np.concatenate(
            [boxes.reshape(-1, 4), self.triangle_texels(self._triangles[order]).reshape(-1, 4)]
        )


def _read(
    collection: bpy.types.bpy_prop_collection, field: str, width: int, dtype: DTypeLike = np.float32
) -> NDArray:
    values = np.empty((len(collection), width), dtype)
    collection.foreach_get(field, values.ravel())
    return values


def _data(attribute: bpy.types.Attribute) -> bpy.types.bpy_prop_collection:
    return attribute.data  # type: ignore[attr-defined]  # Every subclass has it.


def _attribute(
    mesh: bpy.types.Mesh, name: str, length: int, dtype: DTypeLike = np.int32
) -> NDArray:
    """Blender drops an attribute that is zero throughout. Reading these is far faster than RNA."""
    attribute = mesh.attributes.get(name)
    if attribute is None or len(_data(attribute)) != length:
        return np.zeros(length, dtype)
    return _read(_data(attribute), "value", 1, dtype)[:, 0]


def _uvs(mesh: bpy.types.Mesh) -> Floats:
    layer = next((layer for layer in mesh.uv_layers if layer.active_render), None)
    layer = layer or next(iter(mesh.uv_layers), None)
    return _read(layer.uv, "vector", 2) if layer else np.zeros((len(mesh.loops), 2), np.float32)


def _wind_weights(mesh: bpy.types.Mesh, corner_points: Indices) -> Floats:
    """Vertex colours for scene/wind.glsl: six bits of each channel fill one float exactly."""
    colors = mesh.color_attributes
    if not colors:
        return np.zeros((len(corner_points), 1), np.float32)
    layer = colors[min(max(colors.render_color_index, 0), len(colors) - 1)]
    steps = np.rint(np.nan_to_num(_read(_data(layer), "color", 4)).clip(0, 1) * 63)
    packed = steps @ 64.0 ** np.arange(4)[:, None]
    return packed[corner_points] if layer.domain == "POINT" else packed
