"""The Cubemap tab, and what its panels share."""

import textwrap
from collections.abc import Sequence
from typing import cast

from bpy.types import Context, Panel, PropertyGroup, UILayout, bpy_struct

from ..blender_types import Icon, required
from ..settings import settings_of

_CHARACTER_WIDTH = 6.3  # pixels, on average, at a UI scale of 1
_MARGINS = 75  # pixels that the tabs, the padding and an icon take
_POPOVER_WIDTH = 270


class SidebarPanel(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Cubemap"

    def __init_subclass__(cls, label: str = "", parent: str = "", switch: str = "") -> None:
        """`parent` is the end of another panel's name, and `switch` a setting for the header."""

        def draw_header(panel: SidebarPanel, context: Context) -> None:
            required(panel.layout).prop(settings_of(context), switch, text="")

        if label:
            cls.bl_label = label
        if parent:
            cls.bl_parent_id = f"CUBEMAP_STUDIO_PT_{parent}"
        if switch:
            cls.draw_header = draw_header  # type: ignore[assignment]

    def form(self) -> UILayout:
        """The layout, with labels beside their fields."""
        layout = required(self.layout)
        layout.use_property_split, layout.use_property_decorate = True, False
        return layout


class FoldedPanel(SidebarPanel):
    bl_options = {"DEFAULT_CLOSED"}


def draw_settings(layout: UILayout, settings: bpy_struct, names: str) -> None:
    """Draws some settings close together. Spaces part their names."""
    column = layout.column(align=True)
    for name in names.split():
        column.prop(settings, name)


def paragraph(layout: UILayout, context: Context, text: str, icon: Icon = "INFO") -> None:
    """Blender's labels do not wrap."""
    region, scale = required(context.region), required(context.preferences).system.ui_scale
    # A popover is given the header that it hangs from.
    room = (_POPOVER_WIDTH if region.type == "HEADER" else region.width / scale) - _MARGINS
    column = layout.column(align=True)
    column.scale_y, column.alert = 0.8, icon == "ERROR"
    for number, line in enumerate(textwrap.wrap(text, max(10, int(room / _CHARACTER_WIDTH)))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)


def foldable(
    layout: UILayout, context: Context, key: str, title: str, lines: Sequence[str]
) -> UILayout | None:
    """Draws warnings under a title that folds them. Returns their layout while they are open."""
    if not lines:
        return None
    header, body = layout.panel(f"cubemap_studio_{key}", default_closed=True)
    header.label(text=title, icon="ERROR")
    for line in lines if body else ():
        paragraph(body, context, line)
    return cast(UILayout | None, body)


def outline_style(layout: UILayout, settings: PropertyGroup, switch: str, label: str) -> None:
    layout.prop(settings, switch, text=label)
    if getattr(settings, switch):
        draw_settings(layout, settings, "outline_color outline_width")
