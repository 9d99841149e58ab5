"""Telling whether the add-on is the chosen render engine."""

import bpy

from ..settings import settings_of

ENGINE = "CUBEMAP_STUDIO"


def is_engine_of(scene: bpy.types.Scene) -> bool:
    return bool(scene.render.engine == ENGINE)


def is_shown_by_us(scene: bpy.types.Scene) -> bool:
    """Whether some viewport may want our picture of a scene."""
    return settings_of(scene).enabled or is_engine_of(scene)


def renders_viewport(context: bpy.types.Context) -> bool:
    """Whether the viewport of a context is in Rendered mode, and ours is the scene's engine."""
    shading = getattr(context.space_data, "shading", None)
    return bool(shading and shading.type == "RENDERED" and context.engine == ENGINE)
