"""Thin: read the settings, call the layers below, report.

What needs numpy is imported where it is used, so that Blender starts no slower with the add-on.
"""

import bpy

from . import (
    bake,
    convert,
    export_sky,
    farm,
    presets,
    probes,
    save_preview,
    self_check,
    sky,
    surfaces,
    viewport,
    world,
)

_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    (
        bake.CUBEMAP_STUDIO_OT_bake,
        bake.CUBEMAP_STUDIO_OT_bake_as_shown,
        bake.CUBEMAP_STUDIO_OT_bake_to_folder,
        convert.CUBEMAP_STUDIO_OT_convert,
        export_sky.CUBEMAP_STUDIO_OT_add_sun_lamp,
        export_sky.CUBEMAP_STUDIO_OT_export_sky,
        farm.CUBEMAP_STUDIO_OT_assemble,
        farm.CUBEMAP_STUDIO_OT_prepare_for_farm,
        save_preview.CUBEMAP_STUDIO_OT_save_preview,
        presets.CUBEMAP_STUDIO_OT_add_preset,
        self_check.CUBEMAP_STUDIO_OT_check,
        sky.CUBEMAP_STUDIO_OT_open_sky,
        sky.CUBEMAP_STUDIO_OT_reload_sky,
        sky.CUBEMAP_STUDIO_FH_sky,
        probes.CUBEMAP_STUDIO_OT_add_probe,
        probes.CUBEMAP_STUDIO_OT_fit_probe,
        surfaces.CUBEMAP_STUDIO_OT_apply_surface,
        surfaces.CUBEMAP_STUDIO_OT_outline,
        surfaces.CUBEMAP_STUDIO_OT_select_material,
        surfaces.CUBEMAP_STUDIO_OT_surface_to_nodes,
        probes.CUBEMAP_STUDIO_OT_update_probes,
        viewport.CUBEMAP_STUDIO_OT_toggle_viewport,
        world.CUBEMAP_STUDIO_OT_sky_from_world,
        world.CUBEMAP_STUDIO_OT_use_as_world,
    )
)


def register() -> None:
    _register_classes()
    viewport.add_shortcut()


def unregister() -> None:
    viewport.remove_shortcut()
    bake.stop_bakes()
    _unregister_classes()
