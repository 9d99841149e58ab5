"""Digests of what a render reads of each object. They come out the same in every session."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from operator import attrgetter
from typing import cast

import bpy
import numpy as np

from ..blender_types import original_of, required
from ..scene.dependencies import Dependencies, files_of_blocks, nodes_in
from ..scene.fingerprints import Fingerprints, custom_values, digest_of, digest_of_files, plain
from ..scene.mesh_attributes import all_attributes, mesh_of, read
from ..scene.rendered import RenderedScene, Shown, has_hair
from ..settings import settings_of

# How an object's own settings begin, if they bear on a render.
_RENDERED_SETTINGS = ("visible_", "shadow_terminator_", "hide_probe_", "is_caustics_", "ao_")
_RENDERED_SETTINGS += ("use_adaptive_subdivision", "dicing_rate")  # type: ignore[assignment]


class Contents:
    """Is given each shape and lamp of a walk, and then knows each owner's digest."""

    def __init__(self, rendered: RenderedScene) -> None:
        self.fingerprints = Fingerprints()
        self._frame = rendered.evaluated_scene.frame_current_final
        self._parts: dict[bpy.types.Object, list[object]] = defaultdict(list)
        self._kinds: dict[Hashable, str] = {}
        self._data: dict[int, str] = {}
        self._materials: dict[bpy.types.Material | None, tuple[str, bool]] = {None: ("", False)}
        self._settings: dict[str, attrgetter] = {}
        self._dependencies: Dependencies | None = None

    def add(self, shown: Shown) -> None:
        obj = shown.obj
        if (key := (shown.owner, obj.original, hash(obj.data))) not in self._kinds:
            self._kinds[key] = digest_of([list(self._values_of(shown))])
        place = np.array(shown.matrix, np.float32)
        seed = shown.instance.random_id if shown.instance else 0
        self._parts[shown.owner] += place, (self._kinds[key], seed)

    def digest_of(self, owner: bpy.types.Object) -> str:
        return digest_of(self._parts[owner])

    def _values_of(self, shown: Shown) -> Iterator[object]:
        obj, links = shown.obj, required(shown.obj.light_linking)
        yield shown.facts._replace(materials=()), custom_values(obj), settings_of(obj).environment
        yield self._settings_of(obj), self._settings_of(getattr(obj, "cycles", None))
        for linked in filter(None, (links.receiver_collection, links.blocker_collection)):
            yield self.fingerprints.of_block(original_of(linked))
        if (address := required(obj.data).as_pointer()) not in self._data:
            self._data[address] = digest_of(self._values_of_data(obj))
        yield self._data[address]
        materials = [self._of_material(slot.material) for slot in obj.material_slots]
        yield materials
        # Python cannot read these as they are evaluated, so their sources and the time count.
        is_opaque_to_us = obj.type not in ("MESH", "LIGHT", "CURVES", "POINTCLOUD") or has_hair(obj)
        is_opaque_to_us |= any(modifier.type == "FLUID" for modifier in obj.modifiers)
        if is_opaque_to_us or (shown.instance and any(asks for _, asks in materials)):
            self._dependencies = self._dependencies or Dependencies()
            sources = self._dependencies.of(shown.owner, without=set(bpy.data.scenes))
            files = digest_of_files(files_of_blocks(sources))
            yield digest_of([files, *sorted(map(self.fingerprints.of_block, sources))]), self._frame

    def _values_of_data(self, obj: bpy.types.Object) -> Iterator[object]:
        data = required(obj.data)
        yield custom_values(data)
        if isinstance(data, bpy.types.Light):
            yield self.fingerprints.of_shading(data)
        elif isinstance(data, bpy.types.Mesh):
            with mesh_of(obj) as mesh:
                yield from all_attributes(mesh)
                yield read(mesh.polygons, "loop_start", 1, np.int32)
                if mesh.has_custom_normals:
                    yield read(mesh.corner_normals, "vector", 3)
                yield [layer.active_render for layer in mesh.uv_layers]
                yield mesh.attributes.default_color_name
            own = original_of(obj).data
            if isinstance(own, bpy.types.Mesh) and not own.use_auto_texspace:
                yield plain(own.texspace_location), plain(own.texspace_size)
        elif isinstance(data, bpy.types.Curves | bpy.types.PointCloud):
            yield from all_attributes(data)
            if isinstance(data, bpy.types.Curves):
                yield read(data.curve_offset_data, "value", 1, np.int32)

    def _of_material(self, material: bpy.types.Material | None) -> tuple[str, bool]:
        """Returns its digest, and whether it asks instancers or particles for values."""
        if material not in self._materials:
            own = required(material)
            asks = (
                node.type == "PARTICLE_INFO" or getattr(node, "attribute_type", "") == "INSTANCER"
                for node in nodes_in(own.node_tree)
            )
            self._materials[material] = self.fingerprints.of_shading(own), any(asks)
        return self._materials[material]

    def _settings_of(self, owner: bpy.types.bpy_struct | None) -> object:
        if owner is None:
            return None
        rna = cast(bpy.types.Struct, owner.bl_rna)
        if rna.identifier not in self._settings:
            names = (own.identifier for own in rna.properties if not own.is_readonly)
            wanted = (name for name in names if name.startswith(_RENDERED_SETTINGS))
            self._settings[rna.identifier] = attrgetter("name", *wanted)
        return self._settings[rna.identifier](owner)
