"""Bringing stored scenes to the present format of the settings, once, so that they look the same.

Blender stores only what was set. So a scene of format 1 is given the defaults that it had then.
"""

from collections.abc import Callable

import bpy
from bpy.app.handlers import persistent

from ..blender_types import stop_timer
from .access import settings_of

FORMAT = 2
_SKY = ("sky_source", "sky_bundled", "sky_rotation", "sky_strength")


@persistent
def migrate_scenes(*_: object) -> None:
    """Migrates each scene that has come from a file of an earlier format."""
    stop_timer(migrate_scenes)
    for scene in bpy.data.scenes:
        if settings_of(scene).stored_format < FORMAT:
            _from_format_1(scene)
    _mark_scenes()


@persistent
def _mark_scenes(*_: object) -> None:
    """Marks the scenes that were made since the file was opened as being of this format."""
    for settings in map(settings_of, bpy.data.scenes):
        if settings.stored_format < FORMAT:
            settings.stored_format = FORMAT


def _from_format_1(scene: bpy.types.Scene) -> None:
    settings = settings_of(scene)
    is_stored, bake, before = settings.is_property_set, settings.bake, settings.sky_before_bake
    is_drawn = scene.render.engine == "CUBEMAP_STUDIO"
    has_sky = settings.enabled or is_drawn or any(map(is_stored, _SKY))
    if has_sky and not is_stored("sky_source"):
        settings.sky_source = "BUNDLED"
    if before.was_in_use and not before.is_property_set("sky_source"):
        before.sky_source = "BUNDLED"
    if has_sky or is_stored("enabled") or bake.engine == "PREVIEW":
        for name, value in (("lighting", "SOLID"), ("sky_in_side_views", True)):
            if not is_stored(name):
                setattr(settings, name, value)
    if has_sky or is_stored("enabled") or bake.is_property_set("kit"):
        bake.sky_kit = bake.kit
        bake.sun &= bake.is_property_set("sun")
    for owner in (scene, *scene.objects, *scene.collection.children_recursive):
        style = settings_of(owner)
        is_outlined = settings.outline_selection if owner is scene else style.outline
        if is_outlined and not style.is_property_set("outline_color"):
            style.outline_color = 1, 0.5, 0.05
    if bake.with_scene and not bake.kit:  # It did nothing without a kit.
        bake.with_scene = False


def handlers() -> list[tuple[list, Callable[..., None]]]:
    events = bpy.app.handlers
    return [
        (events.load_post, migrate_scenes),
        (events.save_pre, _mark_scenes),
        # For scenes that are appended or linked, from Blender 4.3 on.
        (getattr(events, "blend_import_pre", []), _mark_scenes),
        (getattr(events, "blend_import_post", []), migrate_scenes),
    ]
