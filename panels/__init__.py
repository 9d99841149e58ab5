"""Sidebar panels and menu entries: layout only."""

import bpy

from . import (
    active,
    bake,
    effects,
    export,
    features,
    help,
    icons,
    menus,
    probes,
    render,
    sky,
    viewport,
)

_register_panels, _unregister_panels = bpy.utils.register_classes_factory(
    (
        viewport.CUBEMAP_STUDIO_PT_viewport,
        *sky.PANELS,
        *export.PANELS,
        probes.CUBEMAP_STUDIO_PT_probes,
        *bake.PANELS,
        *features.PANELS,
        *effects.PANELS,
        *active.PANELS,
        *help.PANELS,
        render.CUBEMAP_STUDIO_PT_render,
    )
)


def register() -> None:
    _register_panels()
    for menu, draw in menus.ENTRIES:
        menu.append(draw)


def unregister() -> None:
    for menu, draw in menus.ENTRIES:
        menu.remove(draw)
    probes.states.stop()
    _unregister_panels()
    icons.release()
