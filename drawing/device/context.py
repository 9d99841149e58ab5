"""Getting a GPU context where no window has made one."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import bpy
import gpu

from ...blender_types import required
from ...cubemap import CubemapError
from ...scene.temporary import set_for_now

_EGL_VENDOR_FOLDERS = "/etc/glvnd/egl_vendor.d:/usr/share/glvnd/egl_vendor.d"


def is_available() -> bool:
    """Whether there is a driver. Without a window, Blender on Linux aborts when it finds none."""
    if _is_started() or sys.platform != "linux" or not bpy.app.background:
        return True
    try:
        from ...standalone import has_egl
    except ImportError:
        return _lists_egl_driver()
    return has_egl()


def _lists_egl_driver() -> bool:
    """Looks where libglvnd does, since an extension may not load a library to ask it."""
    if (named := os.getenv("__EGL_VENDOR_LIBRARY_FILENAMES")) is not None:
        return any(Path(name).is_file() for name in named.split(":"))
    folders = os.getenv("__EGL_VENDOR_LIBRARY_DIRS", _EGL_VENDOR_FOLDERS).split(":")
    return any(any(Path(folder).glob("*.json")) for folder in folders)


def start() -> None:
    """Without a window, Blender makes no GPU context until something needs one."""
    if not _is_started() and is_available():
        getattr(gpu, "init", _render_anything)()
    elif _is_started() and _may_be_released():
        _render_anything()
    if not _is_started():
        raise CubemapError("There is no OpenGL, Vulkan or Metal here to draw with")


@contextmanager
def reliable_filtering() -> Iterator[None]:
    """Switches anisotropic filtering off meanwhile, on a server that draws in software.

    That of llvmpipe blurs images and speckles them. A window keeps the user's preference.
    """
    if not (bpy.app.background and "llvmpipe" in gpu.platform.renderer_get()):
        yield
        return
    preferences = required(bpy.context.preferences)
    as_saved = set_for_now(preferences, "is_dirty", preferences.is_dirty)
    with as_saved, set_for_now(preferences.system, "anisotropic_filter", "FILTER_0"):
        yield


def _is_started() -> bool:
    try:
        gpu.platform.vendor_get()
    except SystemError:
        return False
    return True


def _may_be_released() -> bool:
    """Without a window, Blender lets go of the context once it has rendered Grease Pencil."""
    return bpy.app.background and any(obj.type == "GREASEPENCIL" for obj in bpy.data.objects)


def _render_anything() -> None:
    scene, lens = bpy.data.scenes.new("GPU"), bpy.data.cameras.new("GPU")
    scene.camera = camera = bpy.data.objects.new("GPU", lens)
    scene.render.engine = "BLENDER_WORKBENCH"  # type: ignore[assignment]
    scene.render.resolution_x = scene.render.resolution_y = 4
    images = set(bpy.data.images)
    try:
        bpy.ops.render.render(scene=scene.name)
    finally:
        bpy.data.batch_remove([camera, lens, scene, *(set(bpy.data.images) - images)])
