"""Outlines, and the finer choices of the viewport's look."""

from bpy.types import Context, UILayout

from ..blender_types import required
from ..settings import settings_of
from .sidebar import FeaturePanel, SidebarPanel, outline_style


class CUBEMAP_STUDIO_PT_details(SidebarPanel):
    bl_label = "Reflections and Effects"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return settings_of(context).enabled

    def draw(self, _context: Context) -> None:
        """It holds only other panels."""


class CUBEMAP_STUDIO_PT_reflections(FeaturePanel):
    bl_parent_id = "CUBEMAP_STUDIO_PT_details"
    bl_label = "Reflections"
    bl_options = {"DEFAULT_CLOSED"}
    switch = "show_reflections"

    def draw_form(self, layout: UILayout, context: Context) -> None:
        settings = settings_of(context)
        layout.prop(settings, "show_scene_reflections")
        layout.operator("cubemap_studio.update_probes", icon="FILE_REFRESH")


class CUBEMAP_STUDIO_PT_transparency(FeaturePanel):
    bl_parent_id = "CUBEMAP_STUDIO_PT_details"
    bl_label = "Transparency"
    bl_options = {"DEFAULT_CLOSED"}
    switch = "show_transparency"

    def draw_form(self, layout: UILayout, context: Context) -> None:
        settings = settings_of(context)
        layout.prop(settings, "transparency")
        if settings.transparency == "EXACT" or settings.show_sorting_errors:
            layout.prop(settings, "transparency_layers")
        layout.prop(settings, "show_sorting_errors")


class CUBEMAP_STUDIO_PT_outlines(FeaturePanel):
    bl_label = "Outlines"
    bl_options = {"DEFAULT_CLOSED"}
    switch = "show_outlines"

    def draw_form(self, layout: UILayout, context: Context) -> None:
        settings = settings_of(context)
        outline_style(layout, settings, "outline_selection", "Selection")
        if context.collection and context.collection != required(context.scene).collection:
            outline_style(layout, settings_of(context.collection), "outline", "Collection")
        layout.separator()
        for name in ("outline_style", "outline_hidden", "outline_merge"):
            layout.prop(settings, name)


PANELS = (
    CUBEMAP_STUDIO_PT_outlines,
    CUBEMAP_STUDIO_PT_details,
    CUBEMAP_STUDIO_PT_reflections,
    CUBEMAP_STUDIO_PT_transparency,
)
