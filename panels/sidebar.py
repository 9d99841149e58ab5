"""The Cubemap tab, and what its panels share."""

import textwrap

import bpy
from bpy.types import Context, UILayout

from ..blender_types import Icon, required
from ..settings import settings_of

_CHARACTER_WIDTH = 6.3  # pixels, on average, at a UI scale of 1
_MARGINS = 75  # pixels that the tabs, the padding and an icon take


class SidebarPanel(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Cubemap"

    def form(self, active: bool = True) -> UILayout:
        """The layout, with labels beside their fields."""
        layout = required(self.layout)
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.active = active
        return layout


class FeaturePanel(SidebarPanel):
    """A part of the viewport's look, with its own switch in the header."""

    bl_parent_id = "CUBEMAP_STUDIO_PT_viewport"
    switch: str

    def draw_header(self, context: Context) -> None:
        settings = settings_of(context)
        required(self.layout).active = settings.enabled
        required(self.layout).prop(settings, self.switch, text="")

    def draw(self, context: Context) -> None:
        settings = settings_of(context)
        self.draw_form(self.form(settings.enabled and getattr(settings, self.switch)), context)

    def draw_form(self, layout: UILayout, context: Context) -> None:
        raise NotImplementedError


def paragraph(layout: UILayout, context: Context, text: str, icon: Icon = "INFO") -> None:
    """Blender's labels do not wrap."""
    room = required(context.region).width / required(context.preferences).system.ui_scale - _MARGINS
    column = layout.column(align=True)
    column.scale_y, column.alert = 0.8, icon == "ERROR"
    for number, line in enumerate(textwrap.wrap(text, max(10, int(room / _CHARACTER_WIDTH)))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)


def outline_style(
    layout: UILayout, settings: bpy.types.PropertyGroup, switch: str, label: str
) -> None:
    layout.prop(settings, switch, text=label)
    if getattr(settings, switch):
        column = layout.column(align=True)
        column.prop(settings, "outline_color")
        column.prop(settings, "outline_width")


class CUBEMAP_STUDIO_PT_viewport(SidebarPanel):
    bl_label = "Viewport"

    def draw_header(self, context: Context) -> None:
        required(self.layout).prop(settings_of(context), "enabled_by_hand", text="")

    def draw(self, context: Context) -> None:
        if not settings_of(context).enabled:
            paragraph(required(self.layout), context, "Tick the box for a sky")
            return
        from ..drawing.viewport.manager import manager

        plain, settings = required(self.layout), settings_of(context)
        for failure in manager.failures.values():
            paragraph(plain, context, failure, "ERROR")
        if manager.failures:
            plain.operator("cubemap_studio.check", icon="SYSTEM")
        if inexact := sorted(
            {each.name for each in manager.materials_of(context) if each.all_problems}
        ):
            count = "1 material is" if len(inexact) == 1 else f"{len(inexact)} materials are"
            paragraph(plain, context, f'{count} not shown in full, such as "{inexact[0]}"')
            plain.operator("cubemap_studio.select_material", icon="MATERIAL").material = inexact[0]
        for subject, (problem, *_) in manager.problems_of(context).items():
            if not subject.startswith("Material"):
                paragraph(plain, context, f"{subject}: {problem}")
        layout = self.form()
        layout.prop(settings, "lighting")
        layout.prop(settings, "tone_mapping")
        if settings.lighting != "SOLID":
            layout.prop(settings, "show_shadows")
        row = layout.row(align=True)
        row.operator("cubemap_studio.apply_surface", text="Mirror").surface = "REFLECT"
        row.operator("cubemap_studio.apply_surface", text="Glass").surface = "REFRACT"
