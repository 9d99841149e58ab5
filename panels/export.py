"""The Export panel: the engine and the folder that skies and bakes are for."""

import bpy
from bl_ui.utils import PresetPanel
from bpy.types import Context

from ..blender_types import required
from ..operators import presets
from ..operators.export_sky import size_of_files
from ..settings import settings_of
from .sidebar import SidebarPanel, paragraph


class CUBEMAP_STUDIO_PT_presets(PresetPanel, bpy.types.Panel):
    bl_label = "Export Presets"
    preset_subdir = presets.FOLDER
    preset_operator = "script.execute_preset"
    preset_add_operator = presets.CUBEMAP_STUDIO_OT_add_preset.bl_idname


class CUBEMAP_STUDIO_PT_export(SidebarPanel):
    bl_label = "Export"

    def draw_header_preset(self, _context: Context) -> None:
        CUBEMAP_STUDIO_PT_presets.draw_panel_header(required(self.layout))

    def draw(self, context: Context) -> None:
        column, settings = self.form().column(), settings_of(context).bake
        column.prop(settings, "target")
        column.prop(settings, "folder", text="")
        row = column.row(align=True)
        row.use_property_split = False
        row.prop(settings, "sky_kit")
        if "compact" in settings.file_choices(is_kit=settings.sky_kit or settings.kit):
            row.prop(settings, "compact")
        button = column.row()
        button.scale_y = 1.3
        text = "Export Sky"
        if settings_of(context).enabled:
            text += (
                f" ({size_of_files(settings, context, settings.animation, 0, settings.sky_kit)})"
            )
        button.operator("cubemap_studio.export_sky", text=text, icon="EXPORT").at_once = True


class CUBEMAP_STUDIO_PT_bake_files(SidebarPanel):
    bl_label = "Name and Format"
    bl_parent_id = "CUBEMAP_STUDIO_PT_export"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context).bake
        layout.prop(settings, "name")
        if settings.name_of_sky != settings.name:
            paragraph(layout, context, f'Export Sky uses "{settings.name_of_sky}" instead')
        layout.prop(settings, "animation")
        if settings.sky_kit or settings.kit:
            layout.prop(settings, "sun")
        settings.draw_file_choices(layout, ["color"], without=["compact", "sun"])
        layout.operator("cubemap_studio.export_sky", text="Export at Another Size...")
        layout.operator("cubemap_studio.convert", text="Convert Sky...")


PANELS = (CUBEMAP_STUDIO_PT_presets, CUBEMAP_STUDIO_PT_export, CUBEMAP_STUDIO_PT_bake_files)
