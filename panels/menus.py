"""Our menu, and our entries in Blender's."""

from typing import Any

import bpy


class CUBEMAP_STUDIO_MT_sky(bpy.types.Menu):
    bl_label = "Sky"

    def draw(self, _context: Any) -> None:
        self.layout.operator("cubemap_studio.convert", text="Convert Sky...", icon="EXPORT")
        self.layout.separator()
        self.layout.operator("cubemap_studio.use_as_world", icon="WORLD")
        self.layout.operator("cubemap_studio.sky_from_world")


def _render(menu: Any, _context: Any) -> None:
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_DEFAULT"
    menu.layout.operator("cubemap_studio.bake", icon="WORLD")


def _import(menu: Any, _context: Any) -> None:
    menu.layout.operator("cubemap_studio.open_sky", text="Sky (Cubemap or Panorama)")


def _add_probe(menu: Any, _context: Any) -> None:
    menu.layout.operator("cubemap_studio.add_probe", icon="LIGHTPROBE_SPHERE")


def _view(menu: Any, _context: Any) -> None:
    menu.layout.separator()
    menu.layout.operator("cubemap_studio.save_preview", text="Save Preview Image...")
    menu.layout.operator(
        "cubemap_studio.save_preview", text="Save Preview Animation..."
    ).animation = True


ENTRIES: list[tuple[Any, Any]] = [
    (bpy.types.TOPBAR_MT_render, _render),
    (bpy.types.TOPBAR_MT_file_import, _import),
    (bpy.types.VIEW3D_MT_view, _view),
    (bpy.types.VIEW3D_MT_lightprobe_add, _add_probe),
]
