"""The materials of one snapshot, each compiled once, and their constants on the GPU."""

from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import count
from typing import NamedTuple

import bpy
import numpy as np
from gpu.types import GPUTexture, GPUUniformBuf
from numpy.typing import NDArray

from ...blender_types import original_of, required
from ...cubemap.arrays import Indices
from ...scene.materials.resources import ImageId, InstanceAttribute
from ...shaders import constant
from .. import device
from ..programs import GraphSource
from .emit import texture_of
from .material import MATERIAL, Material, Switches, Traits, catcher_material, read_material

PAGE_SIZE = constant("PAGE_SIZE")
_FLOATS = 4 * constant("MATERIAL_WORDS")
# Beyond any uid of Blender's.
_NO_UID = 1 << 32
_TRAITS = np.dtype(list(Traits.__annotations__.items()))


class MaterialChanges(NamedTuple):
    """The slots that look different now."""

    slots: list[int]
    # Whether any belongs in other lists or draw calls.
    is_regrouped: bool
    # Those that ask something else of their meshes: attributes, or whether they are closed.
    needy_slots: list[int]


class MaterialTable:
    """Gives each material a slot, which it keeps through edits for as long as it is used."""

    def __init__(self) -> None:
        self._materials: dict[int, Material] = {}
        # By the material's uid, and by whether it is glass on a closed mesh.
        self._slots: dict[tuple[int, bool], int] = {}
        self._switches: Switches | None = None
        self._frame = 1
        self._instance_slots: dict[InstanceAttribute, int] = {}
        self._pages: dict[int, GPUUniformBuf] = {}
        self._textures: dict[ImageId, GPUTexture] = {}

    def __getitem__(self, slot: int) -> Material:
        return self._materials[slot]

    def __iter__(self) -> Iterator[Material]:
        return iter(self._materials.values())

    def slot_of(self, material: bpy.types.Material | None, is_solid: bool = False) -> int:
        """Returns the slot of an evaluated material. A solid's back faces need no drawing."""
        key = original_of(material).session_uid if material else 0, is_solid
        if key not in self._slots:
            assert self._switches
            if is_solid:
                made = self[self.slot_of(material)].without_back_faces
            else:
                made = read_material(material, self._switches, self._frame, self._instance_slots)
            self._add(key, made)
        return self._slots[key]

    def catcher_slot(self, kind: int) -> int:
        """Returns the slot of a material of our own, which is one of CATCHER_."""
        if (_NO_UID + kind, False) not in self._slots:
            self._add((_NO_UID + kind, False), catcher_material(kind))
        return self._slots[_NO_UID + kind, False]

    def _add(self, key: tuple[int, bool], material: Material) -> None:
        free = (slot for slot in count() if slot not in self._materials)
        slot = len(self._slots) if len(self._slots) not in self._materials else next(free)
        self._slots[key] = slot
        self._put(slot, material, is_regrouped=True)

    def refresh(
        self, depsgraph: bpy.types.Depsgraph, switches: Switches, edited: Collection[int]
    ) -> MaterialChanges:
        """Reads the `edited` materials again, and those whose images have changed."""
        repainted = self._repainted()
        stale = {uid for uid, _ in self._slots} if switches != self._switches else set(edited)
        stale |= repainted
        if (frame := required(depsgraph.scene_eval).frame_current) != self._frame:
            stale |= {uid for (uid, _), slot in self._slots.items() if self[slot].follows_frame}
        self._switches, self._frame = switches, frame
        slots, needy, is_regrouped = [], [], False
        originals = {block.session_uid: block for block in bpy.data.materials} if stale else {}
        for uid in stale:
            if (uid, False) not in self._slots or uid not in originals:
                continue
            evaluated = originals[uid].evaluated_get(depsgraph)
            plain = read_material(evaluated, switches, frame, self._instance_slots)
            for is_solid in (False, True):
                if (slot := self._slots.get((uid, is_solid))) is None:
                    continue
                old, new = self[slot], plain.without_back_faces if is_solid else plain
                moves = _grouping(old) != _grouping(new)
                if old.key != new.key or uid in repainted:
                    slots.append(slot)
                if _needs(old) != _needs(new):
                    needy.append(slot)
                is_regrouped |= moves
                self._put(slot, new, moves)
        if any(self[slot].follows_frame for slot in slots):
            self._forget_unused_images()
        return MaterialChanges(slots, is_regrouped, needy)

    def keep_only(self, used: Indices) -> None:
        """Forgets the materials that have none of these slots."""
        wanted = set(np.unique(used).tolist())
        uids = {uid for (uid, _), slot in self._slots.items() if slot in wanted}
        for key in [key for key in self._slots if key[0] not in uids]:
            del self._materials[self._slots.pop(key)]
        self._forget_unused_images()

    def _forget_unused_images(self) -> None:
        images = {image for material in self if material.graph for image in material.graph.images}
        self._textures = {key: value for key, value in self._textures.items() if key in images}

    def page_of(self, slot: int) -> GPUUniformBuf:
        """Returns the uniform block that holds a material's constants, among its neighbours'."""
        number = slot // PAGE_SIZE
        if number not in self._pages:
            page = np.zeros((PAGE_SIZE, _FLOATS), np.float32)
            for row, floats in enumerate(page):
                if material := self._materials.get(number * PAGE_SIZE + row):
                    floats[: MATERIAL.itemsize // 4] = np.frombuffer(material.record, np.float32)
            self._pages[number] = device.uniform_block(page)
        return self._pages[number]

    @cached_property
    def traits(self) -> NDArray:
        """The `Traits` of each slot, as a structured array."""
        traits = np.zeros(max(self._materials, default=0) + 1, _TRAITS)
        traits[list(self._materials)] = [material.traits for material in self]
        return traits

    @cached_property
    def groups(self) -> Indices:
        """A number for each slot, which is equal for those that can share a draw call.

        Glass has the highest, and graphs of one shape have neighbouring ones.
        """
        shapes: dict[GraphSource | None, int] = {}
        kinds = {
            slot: (
                material.is_glass,
                shapes.setdefault(_source(material), len(shapes)),
                slot // PAGE_SIZE,
                material.traits.multiplies,
                material.has_tint,
                material.is_catcher,
                slot if material.graph else -1,
            )
            for slot, material in self._materials.items()
        }
        numbers = {kind: number for number, kind in enumerate(sorted(set(kinds.values())))}
        groups = np.zeros(len(self.traits), np.int32)
        groups[list(kinds)] = [numbers[kind] for kind in kinds.values()]
        return groups

    @cached_property
    def reads_object_info(self) -> bool:
        """Whether any graph depends on an object's name, pass index or alpha."""
        return any(source and "object_info(" in source.fragment for source in map(_source, self))

    def _put(self, slot: int, material: Material, is_regrouped: bool) -> None:
        self._materials[slot] = material
        self._pages.pop(slot // PAGE_SIZE, None)
        for image in material.graph.images if material.graph else ():
            if image not in self._textures:
                self._textures[image] = texture_of(image)
        if is_regrouped:
            for name in ("traits", "groups", "reads_object_info"):
                vars(self).pop(name, None)

    def _repainted(self) -> set[int]:
        """Returns the materials whose images have new pixels, of which Blender reports nothing."""
        former = self._textures
        self._textures = {image: texture_of(image) for image in former}
        changed = {image for image in former if former[image] is not self._textures[image]}
        if not changed:
            return set()
        graphs = ((uid, self[slot].graph) for (uid, _), slot in self._slots.items())
        return {uid for uid, graph in graphs if graph and not changed.isdisjoint(graph.images)}


def _source(material: Material) -> GraphSource | None:
    return material.graph.source if material.graph else None


def _grouping(material: Material) -> tuple[object, ...]:
    """Returns what draw lists and the tables for rays keep of a material."""
    return material.traits, _source(material), material.attributes


def _needs(material: Material) -> tuple[object, ...]:
    """Returns what a material asks of its objects."""
    return material.is_glass, material.attributes, material.instance_attributes
