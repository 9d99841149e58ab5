"""Cubemap Studio: skyboxes in Blender's viewport, and cubemaps baked for game engines."""

import atexit
from types import ModuleType

VERSION = "0.5.0"


def _parts() -> tuple[ModuleType, ...]:
    # Imported late, so that `cubemap_studio.cubemap` works without Blender.
    from . import cli, operators, panels, settings
    from .drawing import engine, viewport

    return settings, viewport, engine, panels, operators, cli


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
    import bpy

    if hasattr(bpy.types.Scene, "cubemap_studio"):
        unregister()
    _forget_bpy(globals())


def _forget_bpy(names: dict[str, object]) -> None:
    """Drops `bpy` from a module of ours and from all modules below it."""
    names.pop("bpy", None)
    for name, value in list(names.items()):
        if isinstance(value, ModuleType) and value.__name__ == f"{names['__name__']}.{name}":
            _forget_bpy(vars(value))
