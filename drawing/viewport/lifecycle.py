"""All that runs while the add-on is off: noticing when some scene has it on.

The code that draws is not even imported until then.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import bpy
from bpy.app.handlers import persistent

from ... import drawing
from ...blender_types import stop_timer
from ...scene.engine_choice import is_shown_by_us
from ...settings.common import change_listeners

if TYPE_CHECKING:
    from .manager import ViewportManager


@persistent
def refresh(changed: object = None, *_: object) -> None:
    """To be called when a setting may have changed, if possible with its datablock."""
    is_wanted = any(map(is_shown_by_us, bpy.data.scenes))
    if is_wanted or _may_hold_gpu_data():
        block = changed if isinstance(changed, bpy.types.ID) else None
        _manager().follow_settings(is_wanted, block)


@persistent
def _on_undo(*_: object) -> None:
    if _may_hold_gpu_data():
        _manager().forget_references()
    refresh()


@persistent
def _on_load(*_: object) -> None:
    if _may_hold_gpu_data():
        _manager().stop()
    refresh()


def _may_hold_gpu_data() -> bool:
    """Whatever draws, or opens a sky for drawing, has imported `device`."""
    return hasattr(drawing, "device")


def _manager() -> "ViewportManager":
    from .manager import manager

    return manager


_HANDLERS: list[tuple[list[Callable[..., None]], Callable[..., None]]] = [
    (bpy.app.handlers.load_post, _on_load),
    (bpy.app.handlers.undo_post, _on_undo),
    (bpy.app.handlers.redo_post, _on_undo),
    (getattr(bpy.app.handlers, "blend_import_post", []), refresh),  # From 4.3 on.
]


def register() -> None:
    for event, callback in _HANDLERS:
        event.append(callback)
    change_listeners.append(refresh)
    # Blender hides its data while it registers add-ons.
    bpy.app.timers.register(refresh)


def unregister() -> None:
    for event, callback in _HANDLERS:
        if callback in event:
            event.remove(callback)
    change_listeners.remove(refresh)
    stop_timer(refresh)
    if _may_hold_gpu_data():
        _manager().release()
