"""Thin: read the settings, call the layers below, report."""

import bpy

from .bake import CUBEMAP_STUDIO_OT_bake, CUBEMAP_STUDIO_OT_bake_to_folder
from .sky import CUBEMAP_STUDIO_OT_open_sky, CUBEMAP_STUDIO_OT_reload_sky

register, unregister = bpy.utils.register_classes_factory(
    (
        CUBEMAP_STUDIO_OT_bake,
        CUBEMAP_STUDIO_OT_bake_to_folder,
        CUBEMAP_STUDIO_OT_open_sky,
        CUBEMAP_STUDIO_OT_reload_sky,
    )
)
