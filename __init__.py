"""Cubemap Studio: skyboxes in Blender's viewport, and cubemaps baked for game engines."""

import atexit
import sys
from types import ModuleType


def _parts() -> tuple[ModuleType, ...]:
    # Imported late, so that `cubemap_studio.cubemap` works without Blender.
    from . import cli, operators, panels, settings
    from .drawing import viewport

    return settings, operators, panels, viewport, cli


def register() -> None:
    import bpy

    for part in _parts():
        part.register()
    if not bpy.app.binary_path:
        atexit.unregister(_let_go_of_the_wheel)
        atexit.register(_let_go_of_the_wheel)


def unregister() -> None:
    for part in reversed(_parts()):
        part.unregister()


def _let_go_of_the_wheel() -> None:
    """The bpy wheel shuts down when its module is freed, and crashes or hangs if it never is.

    Our callbacks would keep it alive through their globals, even those that are unregistered.
    """
    if hasattr(sys.modules["bpy"].types.Scene, "cubemap_studio"):
        unregister()
    for name, module in list(sys.modules.items()):
        if name.startswith(f"{__name__}."):
            vars(module).pop("bpy", None)
