"""Sidebar panels and menu entries: layout only."""

from ..operators.common import registration_of
from . import active, export, features, help, icons, menus, probes, render, sky, viewport

# Panels show in the order of these modules, and of the classes within each.
_MODULES = viewport, sky, export, probes, active, features, help, render
_register_panels, _unregister_panels = registration_of(_MODULES)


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
