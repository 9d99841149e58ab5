"""Having Blender render a scene's copy, with a window or without."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from ...blender_types import required
from ...scene.rendering import render_errors
from ...scene.temporary import set_for_now


def start_render(copy: bpy.types.Scene) -> None:
    """Starts a render that runs beside the window."""
    preferences = required(bpy.context.preferences)
    as_saved = set_for_now(preferences, "is_dirty", preferences.is_dirty)
    with render_errors(), as_saved, set_for_now(preferences.view, "render_display_type", "NONE"):
        bpy.ops.render.render("INVOKE_DEFAULT", write_still=True, scene=copy.name)


@contextmanager
def showing(window: bpy.types.Window, copy: bpy.types.Scene) -> Iterator[None]:
    """Blender 4 frees the GPU context of a render whose scene no window shows, and then crashes."""
    scene, view_layer = window.scene, window.view_layer
    # The top bar can vanish when this name changes in width, and shows it red if it has no user.
    copy.name, copy.use_fake_user = scene.name + "\N{ZERO WIDTH SPACE}", True
    window.scene = copy
    try:
        yield
    finally:
        if window in required(bpy.context.window_manager).windows.values() and window.scene == copy:
            if bpy.app.is_job_running("RENDER"):
                _stop_render(window)
            window.scene, window.view_layer = scene, view_layer


def _stop_render(window: bpy.types.Window) -> None:
    """Stops the render of a window's scene and waits for it, by deleting the scene.

    It takes an operator: those let go of Python's lock, without which Cycles cannot return.
    """
    with bpy.context.temp_override(window=window):
        bpy.ops.scene.delete()
