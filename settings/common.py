"""Pieces that several groups of settings share."""

from typing import Any

import bpy

from ..cubemap.layouts import LAYOUTS
from ..cubemap.targets import TARGETS
from ..drawing import viewport

# From 4.5 on a path must say that it understands "//", or Blender marks it red.
RELATIVE_PATH: Any = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5, 0) else set()

# Enum items are the command line's words in capitals.
TARGET_ITEMS = [(key.upper(), row.label, "", row.number) for key, row in TARGETS.items()]
LAYOUT_ITEMS = [(key.upper(), label, "", number + 1) for key, (label, number) in LAYOUTS.items()]


def chosen(item: str) -> str | None:
    """The command line's word for an enum item, or None for one that leaves the choice open."""
    return None if item in ("AUTO", "OFF") else item.lower()


def redraw(_settings: Any, _context: bpy.types.Context) -> None:
    viewport.refresh()
