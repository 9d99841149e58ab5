"""Getting a GPU context where no window has made one."""

import ctypes
import os
import sys

import bpy
import gpu

from ...cubemap import CubemapError


def is_available() -> bool:
    """Asks EGL itself, since a Blender without a window aborts when it finds no driver."""
    if _is_started() or sys.platform != "linux" or not bpy.app.background:
        return True
    if not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("EGL_PLATFORM", "surfaceless")
    try:
        egl = ctypes.CDLL("libEGL.so.1")
    except OSError:
        return False
    egl.eglGetDisplay.restype = ctypes.c_void_p
    return bool(egl.eglInitialize(ctypes.c_void_p(egl.eglGetDisplay(None)), None, None))


def start() -> None:
    """Without a window, Blender makes no GPU context until something needs one."""
    if not _is_started() and is_available():
        getattr(gpu, "init", _render_anything)()
    if not _is_started():
        raise CubemapError("There is no OpenGL, Vulkan or Metal here to draw with")


def _is_started() -> bool:
    try:
        gpu.state.blend_get()
    except SystemError:
        return False
    return True


def _render_anything() -> None:
    scene, lens = bpy.data.scenes.new("GPU"), bpy.data.cameras.new("GPU")
    scene.camera = camera = bpy.data.objects.new("GPU", lens)
    scene.render.engine = "BLENDER_WORKBENCH"  # type: ignore[assignment]
    scene.render.resolution_x = scene.render.resolution_y = 4
    try:
        bpy.ops.render.render(scene=scene.name)
    finally:
        bpy.data.batch_remove([camera, lens, scene])
