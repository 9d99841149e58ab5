"""Reading a mesh's attributes into arrays."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

import bpy
import numpy as np
from bpy.types import Attribute, Mesh, Object
from numpy.typing import DTypeLike, NDArray

from ..blender_types import original_of
from ..cubemap.arrays import Floats, Indices
from .materials.resources import MeshAttribute

# For each type of attribute: its field, its width and its own type.
_LAYOUTS: dict[str, tuple[str, int, DTypeLike]] = {
    "FLOAT": ("value", 1, np.float32),
    "INT": ("value", 1, np.int32),
    "INT8": ("value", 1, np.int32),
    "BOOLEAN": ("value", 1, bool),
    "FLOAT2": ("vector", 2, np.float32),
    "FLOAT_VECTOR": ("vector", 3, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32),
}


def read(
    collection: bpy.types.bpy_prop_collection, field: str, width: int, dtype: DTypeLike = np.float32
) -> NDArray:
    values = np.empty((len(collection), width), dtype)
    collection.foreach_get(field, values.ravel())
    return values


def data_of(attribute: Attribute) -> bpy.types.bpy_prop_collection:
    return attribute.data  # type: ignore[attr-defined]  # Every subclass has it.


def is_sculpted(obj: Object) -> bool:
    """Whether any update of an object may be a brush stroke, which Blender reports as shading."""
    return obj.mode == "SCULPT"


def is_edited(obj: Object) -> bool:
    original = original_of(obj).data
    return isinstance(original, Mesh) and original.is_editmode


@contextmanager
def mesh_of(obj: Object) -> Iterator[Mesh]:
    """Lends an evaluated object's mesh, whatever mode the object is in."""
    if not is_edited(obj):
        # A stroke changes the original alone, until Sculpt mode is left.
        is_plain = is_sculpted(obj) and not (obj.modifiers or obj.active_shape_key)
        yield cast(Mesh, (original_of(obj) if is_plain else obj).data)
        return
    try:  # In Edit Mode the evaluated mesh only wraps the BMesh.
        yield obj.to_mesh()
    finally:
        obj.to_mesh_clear()


def all_attributes(data: Mesh | bpy.types.Curves | bpy.types.PointCloud) -> Iterator[object]:
    """Yields the name and the values of each attribute that a render can read."""
    for name, attribute in sorted(data.attributes.items()):
        is_internal = name.startswith(".") and name != ".corner_vert"
        if not is_internal and (layout := _LAYOUTS.get(attribute.data_type)):
            yield name
            yield read(data_of(attribute), *layout)


def builtin_attribute(mesh: Mesh, name: str, length: int, dtype: DTypeLike = np.int32) -> NDArray:
    """Blender drops an attribute that is zero throughout. Reading these is far faster than RNA."""
    attribute = mesh.attributes.get(name)
    if attribute is None or len(data_of(attribute)) != length:
        return np.zeros(length, dtype)
    return read(data_of(attribute), "value", 1, dtype)[:, 0]


def _render_uv_layer(mesh: Mesh) -> bpy.types.MeshUVLoopLayer | None:
    layer = next((layer for layer in mesh.uv_layers if layer.active_render), None)
    return layer or next(iter(mesh.uv_layers), None)


def render_uvs(mesh: Mesh) -> Floats:
    layer = _render_uv_layer(mesh)
    return read(layer.uv, "vector", 2) if layer else np.zeros((len(mesh.loops), 2), np.float32)


def wind_weights(mesh: Mesh, corner_points: Indices) -> Floats:
    """Vertex colours for scene/wind.glsl: six bits of each channel fill one float exactly."""
    layer = _render_colors(mesh)
    if layer is None:
        return np.zeros((len(corner_points), 1), np.float32)
    steps = np.rint(np.nan_to_num(read(data_of(layer), "color", 4)).clip(0, 1) * 63)
    packed = steps @ 64.0 ** np.arange(4)[:, None]
    return packed[corner_points] if layer.domain == "POINT" else packed


def graph_attribute(
    mesh: Mesh, wanted: MeshAttribute, corner_points: Indices, original: Object
) -> Floats:
    """Four numbers for each corner. What the mesh lacks is 0 with an alpha of 1, as in Cycles."""
    result = np.zeros((len(corner_points), 4), np.float32)
    result[:, 3] = 1
    if wanted.kind == "GENERATED":
        result[:, :3] = _generated(mesh, original)[corner_points]
        return result
    if wanted.kind == "TANGENT":
        return _tangents(mesh, wanted.name, result)
    layer = mesh.attributes.get(wanted.name) if wanted.name else None
    if wanted == MeshAttribute("COLOR"):
        layer = _render_colors(mesh)
    if layer is None or layer.domain == "EDGE" or (values := values_of(layer)) is None:
        return result
    if layer.domain == "FACE":
        return values.repeat(read(mesh.polygons, "loop_total", 1, np.int32)[:, 0], axis=0)
    return values[corner_points] if layer.domain == "POINT" else values


def values_of(layer: Attribute | None) -> Floats | None:
    """Returns four numbers for each element, or None for a type that nodes cannot read."""
    if layer is None or layer.data_type not in _LAYOUTS:
        return None
    values = read(data_of(layer), *_LAYOUTS[layer.data_type])
    result = np.tile(np.array([0, 0, 0, 1], np.float32), (len(values), 1))
    result[:, : 3 if values.shape[1] == 1 else values.shape[1]] = np.nan_to_num(values)
    return result


def _tangents(mesh: Mesh, uv_map: str, none: Floats) -> Floats:
    layer = mesh.uv_layers.get(uv_map) if uv_map else _render_uv_layer(mesh)
    # Blender has none for faces with more than four sides.
    if layer is None or read(mesh.polygons, "loop_total", 1, np.int32).max() > 4:
        return none
    mesh.calc_tangents(uvmap=layer.name)
    try:
        return np.hstack([read(mesh.loops, "tangent", 3), read(mesh.loops, "bitangent_sign", 1)])
    finally:
        mesh.free_tangents()


def _generated(mesh: Mesh, original: Object) -> Floats:
    """The points in the texture space, from before deforming where those are known."""
    source, centre, reach = original.data, mesh.texspace_location, np.array(mesh.texspace_size)
    # A mesh that geometry nodes have made anew has a texture space of its own.
    if not isinstance(source, Mesh) or source.is_editmode or (reach != source.texspace_size).any():
        source = mesh
    points = source if len(source.vertices) == len(mesh.vertices) else mesh
    return 0.5 + 0.5 * (read(data_of(points.attributes["position"]), "vector", 3) - centre) / reach


def _render_colors(mesh: Mesh) -> Attribute | None:
    colors = mesh.color_attributes
    return colors[min(max(colors.render_color_index, 0), len(colors) - 1)] if colors else None
