"""The properties of an object that change its picture without changing its place or its shape."""

from typing import NamedTuple

import bpy


class ObjectFacts(NamedTuple):
    """It is read for every object when one is added, so it holds only what is quick to read."""

    name: str
    color: tuple[float, ...]
    pass_index: int
    casts_shadow: bool
    is_reflected: bool
    is_seen_by_camera: bool
    is_shadow_catcher: bool
    is_holdout: bool
    materials: tuple[int, ...]

    @classmethod
    def of(cls, obj: bpy.types.Object) -> "ObjectFacts":
        """`obj` is evaluated."""
        return cls(
            obj.name,
            obj.color[:],
            obj.pass_index,
            obj.visible_shadow,
            obj.visible_glossy or obj.visible_transmission,
            obj.visible_camera,
            obj.is_shadow_catcher,
            obj.is_holdout,
            tuple([hash(slot.material) for slot in obj.material_slots]),
        )
