"""Hooking into Blender: draw handlers exist only while some scene has the add-on switched on."""

import traceback
from typing import Any

import bpy
import gpu
from bpy.app.handlers import persistent

from ...shaders import release_programs
from .. import device, skies
from . import region

_draw_handlers: list[object] = []
# Blender offers its scene layer only before it draws, and we need it afterwards.
_scene_layer: Any = None
_failure: str | None = None


def failure() -> str | None:
    """Why drawing has stopped, until a setting changes."""
    return _failure


@persistent
def refresh(*_: object) -> None:
    """To be called when a setting changed, or may have."""
    global _failure
    _failure = None
    wanted = any(scene.cubemap_studio.enabled for scene in bpy.data.scenes)
    if wanted and not _draw_handlers:
        _start()
    elif _draw_handlers and not wanted:
        _stop()
    _redraw()


def _start() -> None:
    for callback, stage in ((_before_scene, "PRE_VIEW"), (_after_scene, "POST_VIEW")):
        _draw_handlers.append(bpy.types.SpaceView3D.draw_handler_add(callback, (), "WINDOW", stage))


def _stop() -> None:
    while _draw_handlers:
        bpy.types.SpaceView3D.draw_handler_remove(_draw_handlers.pop(), "WINDOW")
    if bpy.app.timers.is_registered(_load_skies):
        bpy.app.timers.unregister(_load_skies)
    skies.release()


def _redraw() -> None:
    for manager in bpy.data.window_managers:
        for window in manager.windows:
            for area in window.screen.areas:
                if area.type == "VIEW_3D":
                    area.tag_redraw()


def _before_scene() -> None:
    global _scene_layer
    _scene_layer = gpu.state.active_framebuffer_get()


def _after_scene() -> None:
    global _scene_layer, _failure
    scene_layer, _scene_layer = _scene_layer, None
    scene = bpy.context.scene
    if not scene.cubemap_studio.enabled or _failure or scene_layer is None:
        return
    if not skies.is_opened(scene) and not bpy.app.timers.is_registered(_load_skies):
        bpy.app.timers.register(_load_skies)
    try:
        with device.state_kept():
            region.draw(bpy.context, scene_layer, gpu.state.active_framebuffer_get())
    except Exception as error:
        # Once, and then as a line in the panel: not on every redraw.
        traceback.print_exc()
        _failure = f"Drawing stopped: {error}"


def _load_skies() -> None:
    for window in bpy.context.window_manager.windows:
        if window.scene.cubemap_studio.enabled:
            skies.load(window.scene)
    _redraw()


@persistent
def _on_load(*_: object) -> None:
    _stop()
    refresh()


def _app_handlers() -> list[tuple[list[Any], Any]]:
    handlers: Any = bpy.app.handlers
    imports = getattr(handlers, "blend_import_post", [])  # From 4.3 on.
    changes = handlers.undo_post, handlers.redo_post, imports
    return [(handlers.load_post, _on_load), *((event, refresh) for event in changes)]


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
    _stop()
    device.release()
    release_programs()
    _redraw()
