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
            obj.visible_glossy or obj.visible_transmission,
            obj.visible_camera,
            obj.is_shadow_catcher,
            obj.is_holdout,
            obj.visible_diffuse,
            tuple([hash(slot.material) for slot in obj.material_slots[:]]),
        )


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
            flags |= {each.session_uid: own for each in layer.collection.objects}
    return flags
