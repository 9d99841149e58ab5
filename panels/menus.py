"""Our menu, and our entries in Blender's."""

from collections.abc import Callable
from typing import Any

import bpy
from bpy.types import Context

from ..blender_types import required
from ..settings import settings_of


class CUBEMAP_STUDIO_MT_sky(bpy.types.Menu):
    bl_label = "Sky"

    def draw(self, context: Context) -> None:
        required(self.layout).operator(
            "cubemap_studio.convert", text="Convert Sky...", icon="EXPORT"
        )
        required(self.layout).separator()
        required(self.layout).operator("cubemap_studio.use_as_world", icon="WORLD")
        required(self.layout).operator("cubemap_studio.sky_from_world")
        required(self.layout).prop(settings_of(context), "replace_world")


def _render(menu: bpy.types.Menu, _context: Context) -> None:
    required(menu.layout).separator()
    required(menu.layout).operator_context = "INVOKE_DEFAULT"
    required(menu.layout).operator("cubemap_studio.bake", icon="WORLD")


def _import(menu: bpy.types.Menu, _context: Context) -> None:
    required(menu.layout).operator("cubemap_studio.open_sky", text="Sky (Cubemap or Panorama)")


def _export(menu: bpy.types.Menu, _context: Context) -> None:
    required(menu.layout).operator("cubemap_studio.export_sky", text="Sky (Cubemap or Panorama)")


def _add_probe(menu: bpy.types.Menu, _context: Context) -> None:
    required(menu.layout).operator("cubemap_studio.add_probe", icon="LIGHTPROBE_SPHERE")


def _view(menu: bpy.types.Menu, _context: Context) -> None:
    required(menu.layout).separator()
    required(menu.layout).operator("cubemap_studio.save_preview", text="Save Preview Image...")
    required(menu.layout).operator(
        "cubemap_studio.save_preview", text="Save Preview Animation..."
    ).animation = True


# The stubs call these classes instances.
ENTRIES: list[tuple[Any, Callable[[bpy.types.Menu, Context], None]]] = [
    (bpy.types.TOPBAR_MT_render, _render),
    (bpy.types.TOPBAR_MT_file_import, _import),
    (bpy.types.TOPBAR_MT_file_export, _export),
    (bpy.types.VIEW3D_MT_view, _view),
    (bpy.types.VIEW3D_MT_lightprobe_add, _add_probe),
]
