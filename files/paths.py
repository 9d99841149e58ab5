"""Between real paths and Blender's, in which "//" stands for the folder of the .blend file."""

import os
from contextlib import suppress
from pathlib import Path

import bpy

from ..blender_types import required


def real_path(stored: str, library: bpy.types.Library | None = None) -> Path:
    """The absolute path of a stored one, without "..", so that two paths to one file are equal."""
    path = Path(bpy.path.abspath(stored, library=library))
    return Path(os.path.normpath(path.expanduser().absolute()))


def stored_path(path: Path | str, start: Path | None = None) -> str:
    """The path to store: relative to `start`, or to the .blend file if the user prefers that."""
    paths = required(bpy.context.preferences).filepaths
    if start or (bpy.data.is_saved and paths.use_relative_paths):
        with suppress(ValueError):  # Another drive.
            return str(bpy.path.relpath(str(path), start=str(start) if start else None))
    return str(path)
