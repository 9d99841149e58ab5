"""The Bake panel."""

import bpy
from bl_ui.utils import PresetPanel
from bpy.types import Context

from ..blender_types import required
from ..operators import presets
from ..settings import settings_of
from .sidebar import SidebarPanel, paragraph


class CUBEMAP_STUDIO_PT_presets(PresetPanel, bpy.types.Panel):
    bl_label = "Bake Presets"
    preset_subdir = presets.FOLDER
    preset_operator = "script.execute_preset"
    preset_add_operator = presets.CUBEMAP_STUDIO_OT_add_preset.bl_idname


class CUBEMAP_STUDIO_PT_bake(SidebarPanel):
    bl_label = "Bake"

    def draw_header_preset(self, _context: Context) -> None:
        CUBEMAP_STUDIO_PT_presets.draw_panel_header(required(self.layout))

    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context).bake
        button = layout.row()
        button.scale_y = 1.3
        button.operator("cubemap_studio.bake", icon="RENDER_STILL")
        origin = layout.row()
        origin.active = not settings.bakes_scene
        origin.prop(settings, "origin")
        for name in ("engine", "target", "size", "kit"):
            layout.prop(settings, name)
        if settings.kit:
            layout.prop(settings, "with_scene")
        if settings_of(context).enabled and settings.engine not in ("PREVIEW", "WORKBENCH"):
            from ..bake.from_settings import options_of_panel
            from ..bake.warnings import left_out_of_render

            layout.prop(settings, "as_shown")
            lacking = left_out_of_render(options_of_panel(settings, context))
            if lacking and settings.is_property_set("as_shown"):
                paragraph(layout, context, f"Without it the bake lacks the viewport's {lacking}")


class _BakeSubPanel(SidebarPanel):
    bl_parent_id = "CUBEMAP_STUDIO_PT_bake"
    bl_options = {"DEFAULT_CLOSED"}


class CUBEMAP_STUDIO_PT_bake_render(_BakeSubPanel):
    bl_label = "Render"

    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context).bake
        layout.prop(settings, "supersampling" if settings.engine == "PREVIEW" else "samples")
        if settings.engine not in ("PREVIEW", "WORKBENCH") or settings.changed(["overlap"]):
            layout.prop(settings, "overlap")
        layout.prop(settings, "bloom")
        column = layout.column(align=True)
        column.prop(settings, "clip_start")
        column.prop(settings, "clip_end", text="End")
        layout.prop(settings, "animation")
        layout.prop(settings, "show_result")


class CUBEMAP_STUDIO_PT_bake_files(_BakeSubPanel):
    bl_label = "Files"

    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context).bake
        layout.prop(settings, "folder", text="")
        layout.prop(settings, "name")
        settings.draw_file_choices(layout, ["color"])
        first, *rest = settings.file_names(settings.name, settings.size)
        paragraph(layout, context, f"{first} and {len(rest)} more" if rest else first, "FILE_IMAGE")
        layout.label(text=settings.estimated_size(settings.size), icon="DISK_DRIVE")


class CUBEMAP_STUDIO_PT_bake_farm(_BakeSubPanel):
    bl_label = "Render Farm"

    def draw(self, _context: Context) -> None:
        column = required(self.layout).column(align=True)
        column.operator("cubemap_studio.prepare_for_farm", icon="EXPORT")
        column.operator("cubemap_studio.assemble", text="Assemble...", icon="IMPORT")


PANELS = (
    CUBEMAP_STUDIO_PT_presets,
    CUBEMAP_STUDIO_PT_bake,
    CUBEMAP_STUDIO_PT_bake_render,
    CUBEMAP_STUDIO_PT_bake_files,
    CUBEMAP_STUDIO_PT_bake_farm,
)
