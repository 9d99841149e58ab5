"""Between real paths and Blender's, in which "//" stands for the folder of the .blend file."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import bpy


def real_path(stored: str, library: Any = None) -> Path:
    """Without "..", so that two paths to one file are equal."""
    return Path(
        os.path.normpath(Path(bpy.path.abspath(stored, library=library)).expanduser().absolute())
    )


def stored_path(path: Path | str, start: Path | None = None) -> str:
    """Relative to `start`; or else to the .blend file, if the user prefers that and it can be."""
    if start or (bpy.data.is_saved and bpy.context.preferences.filepaths.use_relative_paths):
        with suppress(ValueError):  # Another drive.
            return str(bpy.path.relpath(str(path), start=str(start) if start else None))
    return str(path)
