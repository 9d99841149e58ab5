"""Which objects get an outline, and in what style."""

from dataclasses import dataclass

import bpy

from ...blender_types import original_of, required
from ...settings import settings_of
from ...settings.outlines import OutlineStyleSettings


@dataclass(frozen=True)
class OutlineStyle:
    color: tuple[float, ...]
    width: float
    # No outline is drawn between the members of a group.
    group: int


class OutlineStyles:
    """Finds an object's outline: the selection's, or else its own, or else its collection's."""

    def __init__(self, scene: bpy.types.Scene) -> None:
        """Valid until a collection changes."""
        self._collections = {
            member.session_uid: collection
            for collection in scene.collection.children_recursive
            if settings_of(collection).outline
            for member in collection.all_objects
        }

    def of(self, owner: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> OutlineStyle | None:
        """`owner` is evaluated, so that its settings can be animated."""
        settings, original = settings_of(required(depsgraph.scene_eval)), original_of(owner)
        uid = original.session_uid
        style: OutlineStyleSettings
        if not settings.show_outlines:
            return None
        if settings.outline_selection and original.select_get(view_layer=depsgraph.view_layer):
            style, group = settings, -1
        elif settings_of(owner).outline:
            style, group = settings_of(owner), uid
        elif collection := self._collections.get(uid):
            style, group = settings_of(collection), collection.session_uid
        else:
            return None
        group = group if settings.outline_merge else uid
        return OutlineStyle(tuple(style.outline_color), style.outline_width, group)
