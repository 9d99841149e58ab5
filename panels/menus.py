"""Our entries in Blender's menus, header and popovers."""

from collections.abc import Callable
from typing import Any

import bpy
from bpy.types import Context

from ..blender_types import required
from ..settings import is_shown_in
from .viewport import draw_note_on_shading


def _header(header: bpy.types.Menu, context: Context) -> None:
    layout, is_shown = required(header.layout), is_shown_in(context)
    layout.operator("cubemap_studio.toggle_viewport", text="", icon="WORLD", depress=is_shown)


def _shading(popover: bpy.types.Menu, context: Context) -> None:
    draw_note_on_shading(required(popover.layout), context)


def _render(menu: bpy.types.Menu, _context: Context) -> None:
    layout = required(menu.layout)
    layout.separator()
    layout.operator_context = "INVOKE_DEFAULT"
    layout.operator("cubemap_studio.bake", icon="WORLD").with_scene = False
    layout.operator("cubemap_studio.bake", text="Bake Level").with_scene = True


def _import(menu: bpy.types.Menu, _context: Context) -> None:
    required(menu.layout).operator("cubemap_studio.open_sky", text="Sky (Cubemap or Panorama)")


def _export(menu: bpy.types.Menu, _context: Context) -> None:
    required(menu.layout).operator("cubemap_studio.export_sky", text="Sky (Cubemap or Panorama)")


def _add_probe(menu: bpy.types.Menu, _context: Context) -> None:
    required(menu.layout).operator("cubemap_studio.add_probe", icon="LIGHTPROBE_SPHERE")


def _view(menu: bpy.types.Menu, _context: Context) -> None:
    layout, operator = required(menu.layout), "cubemap_studio.save_preview"
    layout.separator()
    layout.operator(operator, text="Save Preview Image...")
    layout.operator(operator, text="Save Preview Animation...").animation = True


# The stubs call these classes instances.
ENTRIES: list[tuple[Any, Callable[[bpy.types.Menu, Context], None]]] = [
    (bpy.types.VIEW3D_HT_header, _header),
    (bpy.types.VIEW3D_PT_shading, _shading),
    (bpy.types.TOPBAR_MT_render, _render),
    (bpy.types.TOPBAR_MT_file_import, _import),
    (bpy.types.TOPBAR_MT_file_export, _export),
    (bpy.types.VIEW3D_MT_view, _view),
    (bpy.types.VIEW3D_MT_lightprobe_add, _add_probe),
]
