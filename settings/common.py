"""Pieces that several groups of settings share."""

from collections.abc import Callable
from functools import partial

import bpy
from bpy.types import ID, Context, PropertyGroup, UILayout, bpy_struct

from ..cubemap.layouts.grids import LAYOUTS, READ_LAYOUTS
from ..cubemap.limits import MAX_FACE_SIZE
from ..cubemap.targets import TARGETS
from .properties import count, flag

# For a sky that has no resolution of its own.
USUAL_SIZE = 512
# From 4.5 on a path must say that it understands "//", or Blender marks it red.
RELATIVE_PATH = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5, 0) else set()

# Enum items are the command line's words in capitals.
TARGET_ITEMS = [(key.upper(), row.label, "", row.number) for key, row in TARGETS.items()]
LAYOUT_ITEMS, READ_LAYOUT_ITEMS = (
    [(key.upper(), row.label, "", row.number + 1) for key, row in table.items()]
    for table in (LAYOUTS, READ_LAYOUTS)
)
face_size = partial(count, subtype="PIXEL", max=MAX_FACE_SIZE)

# Called with its owner when a setting that a viewport shows has changed.
change_listeners: list[Callable[[ID | None], None]] = []
# While Save As has paths remapped: each one's settings, its name, and what it was before.
remapped_paths: list[tuple[PropertyGroup, str, str]] = []


def automatic_switch(size: str, description: str) -> bool:
    """Returns a switch that stands for the value 0 of the property `size`."""
    return flag(
        "Automatic",
        description,
        options={"SKIP_SAVE"},
        get=lambda owner: getattr(owner, size) == 0,
        set=lambda owner, is_on: setattr(owner, size, 0 if is_on else USUAL_SIZE),
    )


def draw_size(layout: UILayout, owner: bpy_struct, size: str, text: str = "Automatic") -> None:
    """Draws a size, which says Automatic in place of 0. Its switch is `is_SIZE_automatic`."""
    row = layout.row(align=True)
    row.use_property_split = False
    row.prop(owner, f"is_{size}_automatic", text=text, toggle=True)
    if getattr(owner, size):
        row.prop(owner, size, text="")


def chosen(item: str) -> str | None:
    """The command line's word for an enum item, or None for one that leaves the choice open."""
    return None if item in ("AUTO", "OFF") else item.lower()


def redraw(settings: object, _context: Context) -> None:
    """The `update` of every setting that a viewport shows."""
    for listener in change_listeners:
        listener(getattr(settings, "id_data", None))
