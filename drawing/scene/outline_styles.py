"""Which objects get an outline, and in what style."""

from dataclasses import dataclass
from typing import Any

import bpy


@dataclass(frozen=True)
class Outline:
    color: tuple[float, ...]
    width: float
    # No outline is drawn between the members of a group.
    group: int


class Outlines:
    """The selection wins over an object's own setting, and that over its collections'."""

    def __init__(self, scene: bpy.types.Scene) -> None:
        """Valid until a collection changes."""
        self._collections = {
            member.session_uid: collection
            for collection in scene.collection.children_recursive
            if collection.cubemap_studio.outline
            for member in collection.all_objects
        }

    def of(self, owner: Any, depsgraph: Any) -> Outline | None:
        """`owner` is evaluated, so that its settings can be animated."""
        settings, uid = depsgraph.scene_eval.cubemap_studio, owner.original.session_uid
        if not settings.show_outlines:
            return None
        if settings.outline_selection and owner.original.select_get(
            view_layer=depsgraph.view_layer
        ):
            style, group = settings, -1
        elif owner.cubemap_studio.outline:
            style, group = owner.cubemap_studio, uid
        elif collection := self._collections.get(uid):
            style, group = collection.cubemap_studio, collection.session_uid
        else:
            return None
        group = group if settings.outline_merge else uid
        return Outline(tuple(style.outline_color), style.outline_width, group)
