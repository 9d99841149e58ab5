"""Cubemap Studio: skyboxes in Blender's viewport, and cubemaps baked for game engines."""

import atexit
import gc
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
    The glTF exporter's modules can keep it alive too.
    """
    import bpy

    if hasattr(bpy.types.Scene, "cubemap_studio"):
        unregister()
    for names in (own for own in gc.get_referrers(bpy) if isinstance(own, dict)):
        if str(names.get("__name__")).startswith((f"{__name__}.", "io_scene_gltf2.")):
            names.pop("bpy", None)
