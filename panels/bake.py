"""The Bake panel."""

from typing import Any

import bpy
from bl_ui.utils import PresetPanel

from ..operators import presets
from .sidebar import SidebarPanel, paragraph


class CUBEMAP_STUDIO_PT_presets(PresetPanel, bpy.types.Panel):
    bl_label = "Bake Presets"
    preset_subdir = presets.FOLDER
    preset_operator = "script.execute_preset"
    preset_add_operator = presets.CUBEMAP_STUDIO_OT_add_preset.bl_idname


class CUBEMAP_STUDIO_PT_bake(SidebarPanel):
    bl_label = "Bake"

    def draw_header_preset(self, _context: Any) -> None:
        CUBEMAP_STUDIO_PT_presets.draw_panel_header(self.layout)

    def draw(self, context: Any) -> None:
        layout, settings = self.form(), context.scene.cubemap_studio.bake
        button = layout.row()
        button.scale_y = 1.3
        button.operator("cubemap_studio.bake", icon="RENDER_STILL")
        for name in ("origin", "engine", "target", "size", "show_result"):
            layout.prop(settings, name)
        if context.scene.cubemap_studio.enabled:
            from ..bake.pitfalls import lacks_the_sky

            if lacks_the_sky(context.scene, settings.engine.lower()):
                paragraph(layout, context, "Renders show the World, not the viewport's sky")
                layout.operator("cubemap_studio.use_as_world", icon="WORLD")


class _BakeSubPanel(SidebarPanel):
    bl_parent_id = "CUBEMAP_STUDIO_PT_bake"
    bl_options = {"DEFAULT_CLOSED"}


class CUBEMAP_STUDIO_PT_bake_render(_BakeSubPanel):
    bl_label = "Render"

    def draw(self, context: Any) -> None:
        layout, settings = self.form(), context.scene.cubemap_studio.bake
        layout.prop(settings, "supersampling" if settings.engine == "PREVIEW" else "samples")
        if "EEVEE" in (
            context.scene.render.engine if settings.engine == "SCENE" else settings.engine
        ):
            layout.prop(settings, "overlap")
        column = layout.column(align=True)
        column.prop(settings, "clip_start")
        column.prop(settings, "clip_end", text="End")
        layout.prop(settings, "animation")


class CUBEMAP_STUDIO_PT_bake_files(_BakeSubPanel):
    bl_label = "Files"

    def draw(self, context: Any) -> None:
        layout, settings = self.form(), context.scene.cubemap_studio.bake
        layout.prop(settings, "folder", text="")
        layout.prop(settings, "name")
        for name in settings.relevant():
            layout.prop(settings, name)
            if name == "dither":
                layout.prop(settings, "color")
        first, *rest = settings.file_names(settings.name, settings.size)
        paragraph(layout, context, f"{first} and {len(rest)} more" if rest else first, "FILE_IMAGE")


class CUBEMAP_STUDIO_PT_bake_farm(_BakeSubPanel):
    bl_label = "Render Farm"

    def draw(self, _context: Any) -> None:
        column = self.layout.column(align=True)
        column.operator("cubemap_studio.prepare_for_farm", icon="EXPORT")
        column.operator("cubemap_studio.assemble", text="Assemble...", icon="IMPORT")


PANELS = (
    CUBEMAP_STUDIO_PT_presets,
    CUBEMAP_STUDIO_PT_bake,
    CUBEMAP_STUDIO_PT_bake_render,
    CUBEMAP_STUDIO_PT_bake_files,
    CUBEMAP_STUDIO_PT_bake_farm,
)
