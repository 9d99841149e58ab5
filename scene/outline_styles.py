"""Which objects get an outline, and in what style."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import bpy

from ..blender_types import required
from ..settings import settings_of
from ..settings.outlines import OutlineStyleSettings


@dataclass(frozen=True)
class OutlineStyle:
    color: tuple[float, ...]
    width: float
    # The uid of an object, a collection or the scene. No outline is drawn within a group.
    group: int

    @classmethod
    def of(cls, settings: OutlineStyleSettings, group: int) -> "OutlineStyle":
        return cls(tuple(settings.outline_color), settings.outline_width, group)


def outlines_of(
    depsgraph: bpy.types.Depsgraph, own: Mapping[int, OutlineStyle], with_selection: bool = True
) -> dict[int, OutlineStyle]:
    """Returns each object's outline: the selection's, or else its `own`, or its collection's."""
    scene, settings = required(depsgraph.scene), settings_of(required(depsgraph.scene_eval))
    if not settings.show_outlines:
        return {}
    styles: dict[int, OutlineStyle] = {}
    for collection in scene.collection.children_recursive:
        if settings_of(collection).outline:
            style = OutlineStyle.of(settings_of(collection), collection.session_uid)
            styles |= {member.session_uid: style for member in collection.all_objects}
    styles |= own
    if settings.outline_selection and with_selection:
        style = OutlineStyle.of(settings, scene.session_uid)
        selected = required(depsgraph.view_layer).objects.selected
        styles |= {obj.session_uid: style for obj in selected}
    if settings.outline_merge:
        return styles
    return {uid: replace(style, group=uid) for uid, style in styles.items()}
