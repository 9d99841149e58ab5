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

_WRITING_FILES = bake, convert, export_sky, farm, presets, save_preview
_OTHERS = probes, self_check, sky, surfaces, viewport, world
_register_classes, _unregister_classes = bpy.utils.register_classes_factory(
    [
        cls
        for module in _WRITING_FILES + _OTHERS
        for name, cls in vars(module).items()
        if name.startswith("CUBEMAP_STUDIO_")
    ]
)


def register() -> None:
    _register_classes()
    viewport.add_shortcut()


def unregister() -> None:
    viewport.remove_shortcut()
    bake.stop_bakes()
    _unregister_classes()
