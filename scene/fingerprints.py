"""Digests of datablocks and of files, which tell whether a bake's inputs are what they were.

A datablock's digest covers its values in memory, saved or not, and is the same in each session.
"""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import cast

import bpy
import numpy as np
from bpy.types import ID, Property, Struct, bpy_prop_collection, bpy_struct

from ..blender_types import original_of
from .dependencies import files_of_blocks, used_by_nodes
from .mesh_attributes import read

# Properties that no render depends on, and that change as one works, looks or bakes.
_IGNORED_PREFIXES = ("select", "active", "show_expanded", "cursor", "is_active_index")
_IGNORED = {
    "": "rna_type tag original preview asset_data override_library library_weak_reference "
    "use_fake_user use_extra_user is_runtime_data name_full depsgraph wireframe_color_type "
    "sequencer_colorspace_settings linear_colorspace_settings",
    "Scene": "tool_settings transform_orientation_slots keying_sets keying_sets_all objects",
    "SceneSettings": "bake stored_format",
    "ObjectSettings": "baked_file baked_target bake_lock",
    "ViewLayer": "objects",
    "NodeTree": "view_center",
    "Object": "dimensions matrix_world matrix_local matrix_basis",
    # Its attributes hold what these give other views of.
    "Mesh": "vertices edges loops loop_triangles loop_triangle_polygons uv_layers vertex_colors "
    "color_attributes vertex_normals polygon_normals corner_normals "
    "texspace_location texspace_size",
    "MeshPolygon": "vertices",
    "Material": "texture_paint_images texture_paint_slots paint_active_slot paint_clone_slot",
    "Node": "location location_absolute width height hide show_options internal_links",
    # Blender works the first out anew whenever it updates a tree.
    "NodeSocket": "enabled hide node name description display_shape hide_value link_limit type "
    "pin_gizmo bl_idname bl_label bl_subtype_label",
    # Reading these would load the file.
    "Image": "pixels resolution file_format render_slots packed_file packed_files",
}
_EDIT_STATE = (".select", ".hide", ".sculpt", ".uv_select", ".vs.", ".es.", ".pn.")
_NUMBERS = {"BOOLEAN": np.bool_, "INT": np.int32, "FLOAT": np.float32}
# Longer collections are vertices, keyframes and the like, whose numbers are read in bulk.
_MOST_ITEMS = 256


def digest_of(parts: Iterable[object]) -> str:
    """Returns a short digest of bytes, arrays, and anything else by its `repr`."""
    digest = hashlib.sha256()
    for part in parts:
        raw = part.tobytes() if isinstance(part, np.ndarray) else part
        digest.update(raw if isinstance(raw, bytes) else repr(raw).encode(errors="replace"))
    return digest.hexdigest()[:16]


def digest_of_files(paths: Iterable[Path]) -> str:
    """Returns a digest of the files' names, sizes and times."""

    def stamp(path: Path) -> tuple[object, ...]:
        if not path.is_file():
            return (path,)
        status = path.stat()
        return path, status.st_size, status.st_mtime_ns, status.st_ctime_ns

    return digest_of(map(stamp, sorted(paths)))


class Fingerprints:
    """Takes digests of datablocks at one moment. Add-ons come and go with their properties."""

    def __init__(self) -> None:
        self._listed: dict[int, list[tuple[str, str]]] = {}
        self._of_shading: dict[ID, str] = {}

    def of_block(self, block: bpy_struct, without: tuple[str, ...] = ()) -> str:
        """Returns a digest of a datablock's own values, but for those whose names begin so.

        The datablocks that it refers to count by name.
        """
        return digest_of(self._values_of(block, without))

    def of_shading(self, owner: bpy.types.Material | bpy.types.World | bpy.types.Light) -> str:
        """Returns a digest of something that has shader nodes, with all that those read."""
        used = used_by_nodes(owner.node_tree)
        for block in (block for block in (owner, *used) if block not in self._of_shading):
            place = plain(getattr(block, "matrix_world", None))
            files = digest_of_files(files_of_blocks([block]))
            self._of_shading[block] = digest_of([self.of_block(block), place, files])
        return digest_of(self._of_shading[block] for block in (owner, *used))

    def _values_of(self, block: bpy_struct, without: tuple[str, ...]) -> Iterator[object]:
        waiting: list[bpy_struct] = [block]
        seen: set[bpy_struct] = {block}

        def visit(struct: bpy_struct | None) -> object:
            is_own = struct and (not isinstance(struct, ID) or struct.is_embedded_data)
            if struct and is_own and struct not in seen:
                seen.add(struct)
                waiting.append(struct)
            return getattr(struct, "name", struct is not None), getattr(struct, "identifier", "")

        while waiting:
            struct, values = waiting.pop(), []
            for name, kind in self._properties_of(cast(Struct, struct.bl_rna)):
                if without and struct is block and name.startswith(without):
                    continue
                value = getattr(struct, name)
                if kind == "POINTER":
                    values.append(visit(value))
                elif kind != "COLLECTION":
                    values.append(plain(value))
                elif _is_bulk(value):
                    yield from self._numbers_of(value)
                else:
                    values.append([visit(item) for item in value if _is_rendered(item)])
            yield values, custom_values(struct)
        if isinstance(block, bpy.types.Image):
            image = original_of(block)
            yield from (file.packed_file.data for file in image.packed_files if file.packed_file)
            if image.is_dirty:
                pixels = np.empty(len(image.pixels), np.float32)  # type: ignore[arg-type]
                image.pixels.foreach_get(pixels)  # type: ignore[attr-defined]
                yield pixels

    def _properties_of(self, rna: Struct) -> list[tuple[str, str]]:
        """Lists the name and the type of each property that can change a render."""
        if (address := rna.as_pointer()) not in self._listed:
            ignored = set(_IGNORED[""].split())
            base: Struct | None = rna
            while base:
                ignored.update(_IGNORED.get(base.identifier, "").split())
                base = base.base
            self._listed[address] = [
                (prop.identifier, prop.type)
                for prop in rna.properties
                if prop.identifier not in ignored
                and not prop.identifier.startswith(_IGNORED_PREFIXES)
                and (prop.type in ("POINTER", "COLLECTION") or not prop.is_readonly)
            ]
        return self._listed[address]

    def _numbers_of(self, items: bpy_prop_collection) -> Iterator[object]:
        rna = items[0].bl_rna
        for name, kind in self._properties_of(rna):
            if kind in _NUMBERS:
                described: Property = rna.properties[name]
                width = max(getattr(described, "array_length", 0), 1)
                try:
                    yield read(items, name, width, _NUMBERS[kind])
                except RuntimeError:  # Its length differs from item to item.
                    yield [plain(getattr(item, name)) for item in items]


def _is_rendered(item: bpy_struct) -> bool:
    return not (isinstance(item, bpy.types.Attribute) and item.name.startswith(_EDIT_STATE))


def _is_bulk(items: bpy_prop_collection) -> bool:
    return len(items) > _MOST_ITEMS and not hasattr(items[0], "name")


def plain(value: object) -> object:
    """Returns a value as nested lists and numbers, whose `repr` has all its digits."""
    if isinstance(value, int | float | str):
        return value
    if isinstance(value, ID):
        return value.name_full
    if isinstance(value, set):
        return sorted(value)
    if hasattr(value, "items"):
        return [(key, plain(item)) for key, item in value.items()]
    if hasattr(value, "__len__") and not isinstance(value, bytes):
        return [plain(item) for item in value]  # type: ignore[attr-defined]
    return value


def custom_values(struct: bpy_struct) -> object:
    """Returns custom properties, which drivers read and which hold a node modifier's inputs."""
    owners = ID, bpy.types.NodesModifier, bpy.types.PoseBone, bpy.types.ViewLayer
    if not isinstance(struct, owners):
        return None
    try:
        items: Iterable[tuple[str, object]] = struct.items()  # type: ignore[assignment]
    except TypeError:  # From Blender 5.2 on, a modifier's inputs are ordinary properties.
        return None
    declared = struct.bl_rna.properties
    return sorted((key, repr(plain(value))) for key, value in items if key not in declared)
