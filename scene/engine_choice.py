"""Telling whether the add-on is the chosen render engine."""

import bpy

ENGINE = "CUBEMAP_STUDIO"


def is_engine_of(scene: bpy.types.Scene) -> bool:
    return bool(scene.render.engine == ENGINE)


def renders_viewport(context: bpy.types.Context) -> bool:
    """Whether the viewport of a context is in Rendered mode, and ours is the scene's engine."""
    shading = getattr(context.space_data, "shading", None)
    return bool(shading and shading.type == "RENDERED" and context.engine == ENGINE)
