"""The panels for wind, effects and inspection."""

from bpy.types import Context, UILayout

from ..settings import settings_of
from ..settings.effects import INSPECTIONS
from .sidebar import FeaturePanel, SidebarPanel

_RANGE = ("depth_near", "depth_far")
_OWN_SETTINGS = {
    "GRAYSCALE": ("effect_gray",),
    "BLUR": ("effect_radius",),
    "DEPTH": _RANGE,
    "DEPTH_BUFFER": _RANGE,
    "Z_FIGHTING": (*_RANGE, "depth_bits"),
    "FACING": ("cull",),
}


class CUBEMAP_STUDIO_PT_wind(FeaturePanel):
    bl_label = "Wind"
    bl_parent_id = "CUBEMAP_STUDIO_PT_details"
    bl_options = {"DEFAULT_CLOSED"}
    switch = "show_wind"

    def draw_form(self, layout: UILayout, context: Context) -> None:
        column = layout.column(align=True)
        for name in ("wind_direction", "wind_strength", "wind_speed"):
            column.prop(settings_of(context), name)


class CUBEMAP_STUDIO_PT_effect(SidebarPanel):
    bl_label = "Effect and Inspection"
    bl_parent_id = "CUBEMAP_STUDIO_PT_details"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        settings = settings_of(context)
        layout = self.form(settings.enabled)
        layout.prop(settings, "effect")
        if settings.effect not in ("NONE", *INSPECTIONS):
            layout.prop(settings, "effect_strength")
        for name in _OWN_SETTINGS.get(settings.effect, ()):
            layout.prop(settings, name)
        if settings.effect == "KERNEL":
            grid = layout.grid_flow(row_major=True, columns=3, align=True)
            grid.use_property_split = False
            for index in range(9):
                grid.prop(settings, "effect_kernel", index=index, text="")


PANELS = (CUBEMAP_STUDIO_PT_wind, CUBEMAP_STUDIO_PT_effect)
