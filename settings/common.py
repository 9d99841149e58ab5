"""Pieces that several groups of settings share."""

from typing import Any

import bpy

from ..drawing import viewport

# From 4.5 on a path must say that it understands "//", or Blender marks it red.
RELATIVE_PATH: Any = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5, 0) else set()


def redraw(_settings: Any, _context: bpy.types.Context) -> None:
    viewport.refresh()
