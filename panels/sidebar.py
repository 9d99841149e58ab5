"""The Cubemap tab, and what its panels share."""

import textwrap
from typing import Any

import bpy

_CHARACTER_WIDTH = 6.3  # pixels, on average, at a UI scale of 1
_MARGINS = 75  # pixels that the tabs, the padding and an icon take


class SidebarPanel(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Cubemap"

    def form(self, active: bool = True) -> Any:
        """The layout, with labels beside their fields."""
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.active = active
        return layout


class FeaturePanel(SidebarPanel):
    """A part of the viewport's look, with its own switch in the header."""

    bl_parent_id = "CUBEMAP_STUDIO_PT_viewport"
    switch: str

    def draw_header(self, context: Any) -> None:
        settings = context.scene.cubemap_studio
        self.layout.active = settings.enabled
        self.layout.prop(settings, self.switch, text="")

    def draw(self, context: Any) -> None:
        settings = context.scene.cubemap_studio
        self.draw_form(self.form(settings.enabled and getattr(settings, self.switch)), context)

    def draw_form(self, layout: Any, context: Any) -> None:
        raise NotImplementedError


def paragraph(layout: Any, context: Any, text: str, icon: str = "INFO") -> None:
    """Blender's labels do not wrap."""
    room = context.region.width / context.preferences.system.ui_scale - _MARGINS
    column = layout.column(align=True)
    column.scale_y, column.alert = 0.8, icon == "ERROR"
    for number, line in enumerate(textwrap.wrap(text, max(10, int(room / _CHARACTER_WIDTH)))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)


def outline_style(layout: Any, settings: Any, switch: str, label: str) -> None:
    layout.prop(settings, switch, text=label)
    if getattr(settings, switch):
        column = layout.column(align=True)
        column.prop(settings, "outline_color")
        column.prop(settings, "outline_width")


class CUBEMAP_STUDIO_PT_viewport(SidebarPanel):
    bl_label = "Viewport"

    def draw_header(self, context: Any) -> None:
        self.layout.prop(context.scene.cubemap_studio, "enabled", text="")

    def draw(self, context: Any) -> None:
        if not context.scene.cubemap_studio.enabled:
            paragraph(self.layout, context, "Tick the box for a sky")
            return
        from ..drawing.viewport.handlers import failures

        for failure in failures():
            paragraph(self.layout, context, failure, "ERROR")
        self.form().prop(context.scene.cubemap_studio, "lighting")
