"""Saving a copy of the open file for a farm.

It is the whole file, since one that is written from single datablocks has no active scene, and
from Blender 4.3 on loses the simulations that are baked in memory.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from uuid import uuid4

import bpy

from ...cubemap import CubemapError
from ...files.paths import real_path

# The datablocks that name a file. Setting an image's `filepath` would drop its unsaved pixels.
_PATHS = {"images": "filepath_raw"} | dict.fromkeys(
    ("libraries", "volumes", "cache_files", "movieclips", "fonts"), "filepath"
)


def save_copy(scene: bpy.types.Scene, path: Path, folder: Path) -> None:
    """`scene` is the active one in the copy, which will lie in `folder` in the end."""
    # The paths of modifiers stay relative, and Blender rewrites them for where it saves.
    draft = folder.absolute() / f".cubemap-{uuid4().hex[:8]}.blend"
    with ExitStack() as cleanup:
        cleanup.callback(draft.unlink, missing_ok=True)
        for window in bpy.data.window_managers[0].windows:
            cleanup.callback(setattr, window, "view_layer", window.view_layer)
            cleanup.enter_context(_set_for_now(window, "scene", scene))
        for kind, name in _PATHS.items():
            for block in getattr(bpy.data, kind):
                if not block.library and (stored := getattr(block, name)).startswith("//"):
                    cleanup.enter_context(_set_for_now(block, name, str(real_path(stored))))
        try:
            bpy.ops.wm.save_as_mainfile(filepath=str(draft), copy=True, compress=True)
        except RuntimeError as error:
            raise CubemapError(f"Cannot write; is the disk full? {folder / path.name}") from error
        draft.replace(path)


@contextmanager
def _set_for_now(owner: object, name: str, value: object) -> Iterator[None]:
    before = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, before)
