"""The Bake panel."""

from bpy.types import Context

from ..blender_types import required
from ..settings import settings_of
from .sidebar import SidebarPanel, paragraph


class CUBEMAP_STUDIO_PT_bake(SidebarPanel):
    bl_label = "Bake"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context).bake
        if settings.with_scene:
            layout.label(text="The sky, every probe and the scene", icon="SCENE_DATA")
        else:
            layout.prop(settings, "origin")
        for name in ("engine", "size"):
            layout.prop(settings, name)
        column = layout.column(align=True)
        for name in (
            "with_scene",
            *(["lightmap"] if settings.with_scene else ["kit", "transparent"]),
        ):
            column.prop(settings, name)
        if settings.with_scene and settings.lightmap:
            layout.prop(
                settings, "lightmap_size", text="Size" if settings.lightmap_size else "Automatic"
            )
        is_rendered = settings.engine not in ("PREVIEW", "WORKBENCH")
        # A level is always baked as in the viewport.
        if settings_of(context).enabled and is_rendered and not settings.with_scene:
            from ..bake.from_settings import options_of_panel
            from ..bake.warnings import left_out_of_render

            layout.prop(settings, "as_shown")
            lacking = left_out_of_render(options_of_panel(settings, context))
            if lacking and settings.is_property_set("as_shown"):
                paragraph(layout, context, f"Without it the bake lacks the viewport's {lacking}")
        button = layout.row()
        button.scale_y = 1.3
        text = "Bake Level" if settings.with_scene else "Bake Cubemap"
        button.operator("cubemap_studio.bake", text=text, icon="RENDER_STILL")
        first, *rest = settings.file_names(settings.name, settings.size)
        if not settings.with_scene:
            files = f"{first} and {len(rest)} more" if rest else first
            size = settings.estimated_size(settings.size)
            paragraph(layout, context, f"{files}, about {size}", "FILE_IMAGE")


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
        layout.prop(settings, "show_result")


class CUBEMAP_STUDIO_PT_bake_farm(_BakeSubPanel):
    bl_label = "Render Farm"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(settings_of(context).bake.engine != "PREVIEW")

    def draw(self, _context: Context) -> None:
        column = required(self.layout).column(align=True)
        column.operator("cubemap_studio.prepare_for_farm", icon="EXPORT")
        column.operator("cubemap_studio.assemble", text="Assemble...", icon="IMPORT")


PANELS = (CUBEMAP_STUDIO_PT_bake, CUBEMAP_STUDIO_PT_bake_render, CUBEMAP_STUDIO_PT_bake_farm)
