"""Which objects a lamp lights, and which cast its shadows."""

from collections.abc import Iterator
from typing import NamedTuple

import bpy
import numpy as np
from numpy.typing import NDArray

from ..blender_types import original_of, required


class Linking(NamedTuple):
    """The uids in a light linking collection. If any is included, all others are excluded."""

    included: frozenset[int]
    excluded: frozenset[int]

    @classmethod
    def of(cls, collection: bpy.types.Collection | None) -> "Linking | None":
        members = list(_members(original_of(collection))) if collection else []
        if not members:
            return None
        included = frozenset(uid for uid, state in members if state == "INCLUDE")
        return cls(included, frozenset(uid for uid, state in members if state == "EXCLUDE"))

    def leaves_out(self, instances: NDArray) -> NDArray:
        """Returns whether each instance is left out, as itself or through its instancer."""

        def is_among(uids: frozenset[int]) -> NDArray:
            listed = list(uids)
            return np.isin(instances["owner"], listed) | np.isin(instances["source"], listed)

        return is_among(self.excluded) | (bool(self.included) & ~is_among(self.included))


def _members(collection: bpy.types.Collection) -> Iterator[tuple[int, str]]:
    for obj, link in zip(collection.objects, collection.collection_objects, strict=True):
        yield obj.session_uid, required(link.light_linking).link_state
    for child, own in zip(collection.children, collection.collection_children, strict=True):
        state = required(own.light_linking).link_state
        yield from ((obj.session_uid, state) for obj in child.all_objects)
