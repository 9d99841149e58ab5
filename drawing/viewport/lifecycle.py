"""All that runs while the add-on is off: noticing when some scene has it on.

The code that draws is not even imported until then.
"""

import sys
from typing import Any

import bpy
from bpy.app.handlers import persistent


@persistent
def refresh(*_: object) -> None:
    """To be called when a setting changed, or may have."""
    is_wanted = any(scene.cubemap_studio.enabled for scene in bpy.data.scenes)  # type: ignore[attr-defined]
    if is_wanted or _may_hold_gpu_data():
        _handlers().follow_settings(is_wanted)


@persistent
def _on_undo(*_: object) -> None:
    if _may_hold_gpu_data():
        _handlers().forget_scenes()
    refresh()


@persistent
def _on_load(*_: object) -> None:
    if _may_hold_gpu_data():
        _handlers().stop()
    refresh()


def _may_hold_gpu_data() -> bool:
    """Whatever draws, or opens a sky for drawing, has imported `device`."""
    return f"{__package__.rpartition('.')[0]}.device" in sys.modules


def _handlers() -> Any:
    from . import handlers

    return handlers


def _app_handlers() -> list[tuple[list[Any], Any]]:
    handlers: Any = bpy.app.handlers
    return [
        (handlers.load_post, _on_load),
        (handlers.undo_post, _on_undo),
        (handlers.redo_post, _on_undo),
        (getattr(handlers, "blend_import_post", []), refresh),  # From 4.3 on.
    ]


def register() -> None:
    for event, callback in _app_handlers():
        event.append(callback)
    # Blender hides its data while it registers add-ons.
    bpy.app.timers.register(refresh)


def unregister() -> None:
    for event, callback in _app_handlers():
        if callback in event:
            event.remove(callback)
    if bpy.app.timers.is_registered(refresh):
        bpy.app.timers.unregister(refresh)
    if _may_hold_gpu_data():
        _handlers().release()
