"""Cubemap Studio: skyboxes in Blender's viewport, and cubemaps baked for game engines."""

from types import ModuleType


def _parts() -> tuple[ModuleType, ...]:
    # Imported late, so that `cubemap_studio.cubemap` works without Blender.
    from . import cli, operators, panels, settings
    from .drawing import viewport

    return settings, operators, panels, viewport, cli


def register() -> None:
    for part in _parts():
        part.register()


def unregister() -> None:
    for part in reversed(_parts()):
        part.unregister()
