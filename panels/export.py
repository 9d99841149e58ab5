"""The Export panel: the engine, the folder, and a button for each thing that can be made."""

import bpy
from bl_ui.utils import PresetPanel
from bpy.types import Context

from ..blender_types import required
from ..operators import presets
from ..operators.export_sky import size_of_files
from ..settings import settings_of
from ..settings.common import draw_size
from .sidebar import FoldedPanel, SidebarPanel, draw_settings, paragraph


class CUBEMAP_STUDIO_PT_presets(PresetPanel, bpy.types.Panel):
    bl_label = "Export Presets"
    preset_subdir = presets.FOLDER
    preset_operator = "script.execute_preset"
    preset_add_operator = presets.CUBEMAP_STUDIO_OT_add_preset.bl_idname


class CUBEMAP_STUDIO_PT_export(SidebarPanel, label="Export"):
    def draw_header_preset(self, _context: Context) -> None:
        CUBEMAP_STUDIO_PT_presets.draw_panel_header(required(self.layout))

    def draw(self, context: Context) -> None:
        column, settings = required(self.layout).column(), settings_of(context).bake
        column.prop(settings, "target", text="")
        column.prop(settings, "folder", text="")
        buttons = column.column(align=True)
        buttons.scale_y = 1.3
        size = size_of_files(settings, context, settings.sky_size, settings.sky_kit)
        text = f"Export Sky ({size})" if settings_of(context).enabled else "Export Sky"
        buttons.operator("cubemap_studio.export_sky", text=text, icon="WORLD").at_once = True
        buttons.operator("cubemap_studio.bake", icon="RENDER_STILL").with_scene = False
        level = buttons.operator("cubemap_studio.bake", text="Bake Level", icon="SCENE_DATA")
        level.with_scene = True


class CUBEMAP_STUDIO_PT_bake_files(FoldedPanel, label="Files", parent="export"):
    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context).bake
        layout.prop(settings, "name")
        if settings.name_of_sky != settings.name:
            paragraph(layout, context, f'Export Sky uses "{settings.name_of_sky}" instead')
        draw_size(layout, settings, "sky_size", "Sky's Own Size")
        kits = layout.column(align=True, heading="Engine Kit")
        kits.prop(settings, "sky_kit", text="For the Sky")
        kits.prop(settings, "kit", text="For Cubemaps")
        draw_settings(layout, settings, "compact sun animation")
        settings.draw_file_choices(layout, ["color"], without=["compact", "sun"])


class CUBEMAP_STUDIO_PT_bake(FoldedPanel, label="Baking", parent="export"):
    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context).bake
        samples = "supersampling" if settings.engine == "PREVIEW" else "samples"
        draw_settings(layout, settings, f"engine size {samples}")
        draw_settings(layout, settings, "overlap bloom clip_start clip_end")
        layout.label(text="A Cubemap")
        draw_settings(layout, settings, "origin as_shown transparent show_result")
        layout.label(text="A Level")
        draw_settings(layout, settings, "lightmap lightmap_size")
        row = layout.row(align=True)
        row.operator("cubemap_studio.prepare_for_farm", icon="EXPORT")
        row.operator("cubemap_studio.assemble", text="Assemble...", icon="IMPORT")
