"""The properties of an object that change its picture without changing its place or its shape."""

from typing import NamedTuple

import bpy
import numpy as np
from numpy.typing import NDArray

from .mesh_attributes import read

GLOSSY_RAYS, TRANSMITTED_RAYS = 1, 2
_RAYS = ("shadow", "glossy", "transmission", "camera", "diffuse")
_FLAGS = ("is_shadow_catcher", "is_holdout", *(f"visible_{ray}" for ray in _RAYS))
_COLUMNS: list[tuple[str, int, type]] = [
    ("color", 4, np.float32),
    ("pass_index", 1, np.int32),
    *((name, 1, bool) for name in _FLAGS),
]


class ObjectFacts(NamedTuple):
    """What an evaluated object is besides its place and its shape."""

    name: str
    color: tuple[float, ...]
    pass_index: int
    casts_shadow: bool
    # The bits of the rays that meet it in mirrors, and behind glass.
    rays: int
    is_seen_by_camera: bool
    is_shadow_catcher: bool
    is_holdout: bool
    bounces: bool
    materials: tuple[int, ...]

    @classmethod
    def of(cls, obj: bpy.types.Object) -> "ObjectFacts":
        """`obj` is evaluated."""
        return cls(
            obj.name,
            obj.color[:],
            obj.pass_index,
            obj.visible_shadow,
            GLOSSY_RAYS * obj.visible_glossy | TRANSMITTED_RAYS * obj.visible_transmission,
            obj.visible_camera,
            obj.is_shadow_catcher,
            obj.is_holdout,
            obj.visible_diffuse,
            tuple([hash(slot.material) for slot in obj.material_slots[:]]),
        )

    def within(self, outer: "ObjectFacts") -> "ObjectFacts":
        """Returns the facts of an instance, which is hidden from whatever its instancer is."""
        return self._replace(
            casts_shadow=self.casts_shadow and outer.casts_shadow,
            rays=self.rays & outer.rays,
            is_seen_by_camera=self.is_seen_by_camera and outer.is_seen_by_camera,
            is_shadow_catcher=self.is_shadow_catcher or outer.is_shadow_catcher,
            is_holdout=self.is_holdout or outer.is_holdout,
            bounces=self.bounces and outer.bounces,
        )


class FactTable:
    """Tells which objects of the file have other facts than before, with no call for each."""

    def __init__(self) -> None:
        self._uids: NDArray = np.zeros(0, np.int32)
        self._rows: NDArray = np.zeros((0, 0))
        self._names: NDArray = np.zeros(0, object)

    def changed(self) -> set[int]:
        """Returns the uids of those that were there at the last call too."""
        objects = bpy.data.objects
        uids = read(objects, "session_uid", 1, np.int32)[:, 0]
        rows = np.hstack([read(objects, *column) for column in _COLUMNS], dtype=np.float32)
        names = np.array(objects.keys(), object)
        kept, now, before = np.intersect1d(uids, self._uids, True, return_indices=True)
        if len(kept):
            differs = (rows[now] != self._rows[before]).any(axis=1)
            kept = kept[differs | (names[now] != self._names[before])]
        self._uids, self._rows, self._names = uids, rows, names
        return set(kept.tolist())


class LayerFlags(NamedTuple):
    """What an object's collections do to it in a view layer."""

    is_holdout: bool = False
    is_indirect_only: bool = False

    def applied_to(self, facts: ObjectFacts) -> ObjectFacts:
        if self.is_indirect_only:
            return facts._replace(is_seen_by_camera=False)
        return facts._replace(is_holdout=True) if self.is_holdout else facts


def layer_flags(view_layer: bpy.types.ViewLayer) -> dict[int, LayerFlags]:
    """Returns the flags of the objects that have any, by uid."""
    flags: dict[int, LayerFlags] = {}
    waiting = list(view_layer.layer_collection.children)
    while waiting:
        layer = waiting.pop()
        waiting += layer.children
        if (layer.holdout or layer.indirect_only) and not layer.exclude:
            own = LayerFlags(layer.holdout, layer.indirect_only)
            flags |= {obj.session_uid: own for obj in layer.collection.objects}
    return flags
