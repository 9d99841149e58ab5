"""The Bake panel."""

from typing import Any

from .sidebar import SidebarPanel


class CUBEMAP_STUDIO_PT_bake(SidebarPanel):
    bl_label = "Bake"

    def draw(self, context: Any) -> None:
        layout, settings = self.form(), context.scene.cubemap_studio.bake
        button = layout.row()
        button.scale_y = 1.3
        button.operator("cubemap_studio.bake", icon="RENDER_STILL")
        for name in ("origin", "target", "size", "show_result"):
            layout.prop(settings, name)


class _BakeSubPanel(SidebarPanel):
    bl_parent_id = "CUBEMAP_STUDIO_PT_bake"
    bl_options = {"DEFAULT_CLOSED"}


class CUBEMAP_STUDIO_PT_bake_render(_BakeSubPanel):
    bl_label = "Render"

    def draw(self, context: Any) -> None:
        layout, settings = self.form(), context.scene.cubemap_studio.bake
        layout.prop(settings, "engine")
        layout.prop(settings, "samples")
        column = layout.column(align=True)
        column.prop(settings, "clip_start")
        column.prop(settings, "clip_end", text="End")


class CUBEMAP_STUDIO_PT_bake_files(_BakeSubPanel):
    bl_label = "Files"

    def draw(self, context: Any) -> None:
        layout, settings = self.form(), context.scene.cubemap_studio.bake
        layout.prop(settings, "folder", text="")
        for name in ("name", "file_layout", "format", "color", "overwrite"):
            layout.prop(settings, name)


PANELS = (CUBEMAP_STUDIO_PT_bake, CUBEMAP_STUDIO_PT_bake_render, CUBEMAP_STUDIO_PT_bake_files)
