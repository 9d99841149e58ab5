"""Sidebar panels and menu entries: layout only."""

import bpy

from . import active, export, features, help, icons, menus, probes, render, sky, viewport

_PANELS = (
    viewport.CUBEMAP_STUDIO_PT_viewport,
    sky.CUBEMAP_STUDIO_PT_sky,
    sky.CUBEMAP_STUDIO_PT_sky_options,
    *export.PANELS,
    probes.CUBEMAP_STUDIO_PT_probes,
    *active.PANELS,
    *features.PANELS,
    sky.CUBEMAP_STUDIO_PT_faces,
    *help.PANELS,
    render.CUBEMAP_STUDIO_PT_render,
)
_register_panels, _unregister_panels = bpy.utils.register_classes_factory(_PANELS)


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
