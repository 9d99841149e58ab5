"""The materials of one snapshot, each compiled once, and their constants on the GPU."""

from collections.abc import Hashable, Sequence

import bpy
import numpy as np
from gpu.types import GPUUniformBuf

from ...blender_types import original_of
from ...cubemap.arrays import Indices
from ...settings import settings_of
from .. import device
from .material import MATERIAL, Blend, Material, Switches, read_material

# As in materials/constants.glsl.
PAGE_SIZE, _WORDS = 64, 16


class MaterialLibrary:
    def __init__(self) -> None:
        # By the material's uid: the settings that it was read with, and the result.
        self._entries: dict[int, tuple[Hashable, Material]] = {}

    def get(self, material: bpy.types.Material | None, switches: Switches) -> Material:
        uid = original_of(material).session_uid if material else 0
        settings = switches, material and _own_settings(material)
        if uid not in self._entries or self._entries[uid][0] != settings:
            self._entries[uid] = settings, read_material(material, switches)
        return self._entries[uid][1]

    def record_update(self, changed: bpy.types.ID) -> None:
        if isinstance(changed, bpy.types.Material):
            self._entries.pop(original_of(changed).session_uid, None)
        elif (
            isinstance(changed, bpy.types.Image | bpy.types.ShaderNodeTree)
            and not changed.is_embedded_data
        ):
            self._entries.clear()

    def keep_only(self, used: Sequence[Material]) -> None:
        names = {material.name for material in used}
        self._entries = {
            uid: entry for uid, entry in self._entries.items() if entry[1].name in names
        }


def _own_settings(material: bpy.types.Material) -> Hashable:
    """Blender reports no update for an add-on's own properties."""
    own = settings_of(material)
    values = (getattr(own, name) for name in type(own).__annotations__)
    return tuple(value[:] if hasattr(value, "__len__") else value for value in values)


def pages_of(materials: Sequence[Material]) -> list[GPUUniformBuf]:
    """The uniform blocks that hold their constants, `PAGE_SIZE` to each."""
    pages = np.zeros((-(-len(materials) // PAGE_SIZE), PAGE_SIZE, 4 * _WORDS), np.float32)
    records = np.array([material.record for material in materials], MATERIAL)
    floats = records.view(np.float32).reshape(-1, MATERIAL.itemsize // 4)
    pages.reshape(-1, 4 * _WORDS)[: len(floats), : floats.shape[1]] = floats
    return [device.uniform_block(page) for page in pages]


def groups_of(materials: Sequence[Material]) -> Indices:
    """A number for each material, which is equal for those that can share a draw call.

    They count from 0 without a gap. Glass has the highest,
    and graphs of one shape have neighbouring ones.
    """
    shapes: dict[object, int] = {}
    kinds = [
        (
            material.is_glass,
            shapes.setdefault(material.graph and material.graph.source, len(shapes)),
            index // PAGE_SIZE,
            material.blend == Blend.MULTIPLY,
            material.has_tint,
            index if material.graph else -1,
        )
        for index, material in enumerate(materials)
    ]
    numbers = {kind: number for number, kind in enumerate(sorted(set(kinds)))}
    return np.array([numbers[kind] for kind in kinds], np.int32)
