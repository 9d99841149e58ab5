"""Sidebar panels and menu entries: layout only."""

import bpy

from . import active, bake, effects, features, help, icons, menus, probes, sidebar, sky

_register_panels, _unregister_panels = bpy.utils.register_classes_factory(
    (
        menus.CUBEMAP_STUDIO_MT_sky,
        sidebar.CUBEMAP_STUDIO_PT_viewport,
        *sky.PANELS,
        *features.PANELS,
        *effects.PANELS,
        *active.PANELS,
        probes.CUBEMAP_STUDIO_PT_probes,
        *bake.PANELS,
        *help.PANELS,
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
