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

    def __init__(self, depsgraph: bpy.types.Depsgraph) -> None:
        self._settings = depsgraph.scene_eval.cubemap_studio  # type: ignore[attr-defined]
        self._view_layer = depsgraph.view_layer
        self._collections = {
            member.session_uid: collection
            for collection in depsgraph.scene.collection.children_recursive
            if collection.cubemap_studio.outline
            for member in collection.all_objects
        }

    def of(self, owner: Any) -> Outline | None:
        """`owner` is evaluated, so that its settings can be animated."""
        if not self._settings.show_outlines:
            return None
        uid = owner.original.session_uid
        if self._settings.outline_selection and owner.original.select_get(
            view_layer=self._view_layer
        ):
            return self._styled(self._settings, uid, merged=-1)
        if owner.cubemap_studio.outline:
            return self._styled(owner.cubemap_studio, uid, merged=uid)
        if collection := self._collections.get(uid):
            return self._styled(collection.cubemap_studio, uid, merged=collection.session_uid)
        return None

    def _styled(self, style: Any, own: int, merged: int) -> Outline:
        group = merged if self._settings.outline_merge else own
        return Outline(tuple(style.outline_color), style.outline_width, group)
