"""Entries in Blender's own menus."""

from typing import Any

import bpy


def _render(menu: Any, _context: Any) -> None:
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_DEFAULT"
    menu.layout.operator("cubemap_studio.bake", icon="WORLD")


ENTRIES: list[tuple[Any, Any]] = [(bpy.types.TOPBAR_MT_render, _render)]
