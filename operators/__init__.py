"""Thin: read the settings, call the layers below, report.

What needs numpy is imported where it is used, so that Blender starts no slower with the add-on.
"""

from importlib import import_module
from pkgutil import iter_modules

from . import bake, viewport
from .common import registration_of

_MODULES = [import_module(f".{module.name}", __name__) for module in iter_modules(__path__)]
_register_classes, _unregister_classes = registration_of(_MODULES)


def register() -> None:
    _register_classes()
    viewport.add_shortcut()


def unregister() -> None:
    viewport.remove_shortcut()
    bake.stop_bakes()
    _unregister_classes()
