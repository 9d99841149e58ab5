"""The More panel, which folds away the finer choices of the viewport's look."""

from bpy.types import Context

from ..blender_types import required
from ..cubemap.layouts.grids import FACE_NAMES
from ..settings import settings_of
from ..settings.effects import INSPECTIONS
from . import icons
from .sidebar import FoldedPanel, draw_settings, outline_style

_OF_EFFECTS = {
    "GRAYSCALE": "effect_gray",
    "BLUR": "effect_radius",
    "DEPTH": "depth_near depth_far",
    "DEPTH_BUFFER": "depth_near depth_far",
    "Z_FIGHTING": "depth_near depth_far depth_bits",
    "FACING": "cull",
}


class CUBEMAP_STUDIO_PT_details(FoldedPanel, label="More"):
    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context)
        draw_settings(layout, settings, "lighting tone_mapping")
        draw_settings(layout, settings, "show_shadows show_reflections show_scene_reflections")
        layout.prop(settings, "show_transparency")
        if settings.show_transparency:
            draw_settings(layout, settings, "transparency transparency_layers")
        layout.prop(settings, "show_wind")
        if settings.show_wind:
            draw_settings(layout, settings, "wind_direction wind_strength wind_speed")


class CUBEMAP_STUDIO_PT_outlines(
    FoldedPanel, label="Outlines", parent="details", switch="show_outlines"
):
    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context)
        outline_style(layout, settings, "outline_selection", "Selection")
        if context.collection and context.collection != required(context.scene).collection:
            outline_style(layout, settings_of(context.collection), "outline", "Collection")
        draw_settings(layout, settings, "outline_style outline_hidden outline_inner outline_merge")


class CUBEMAP_STUDIO_PT_effect(FoldedPanel, label="Effect and Inspection", parent="details"):
    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context)
        layout.prop(settings, "effect")
        if settings.effect not in ("NONE", *INSPECTIONS):
            layout.prop(settings, "effect_strength")
        draw_settings(layout, settings, _OF_EFFECTS.get(settings.effect, ""))
        if settings.effect == "KERNEL":
            grid = layout.grid_flow(row_major=True, columns=3, align=True)
            grid.use_property_split = False
            for index in range(9):
                grid.prop(settings, "effect_kernel", index=index, text="")
        layout.prop(settings, "show_sorting_errors")


class CUBEMAP_STUDIO_PT_faces(FoldedPanel, label="The Sky's Faces", parent="details"):
    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(settings_of(context).sky_source == "FILE")

    def draw(self, context: Context) -> None:
        from ..drawing.environment import skies

        layout, reading = self.form(), settings_of(context).sky_reading
        shown = skies.shown(required(context.scene))
        if shown:
            layout.template_icon(icons.cross_icon(shown.sky), scale=8)
        draw_settings(layout, reading, "target file_layout rgbm alpha mend")
        problem = skies.problem(skies.SkySource.of(required(context.scene)))
        if shown and not (shown.sky.origins or problem):
            return  # A panorama has no faces of its own.
        layout.use_property_split = False
        origins = (shown and shown.sky.origins) or FACE_NAMES
        for name, origin, face in zip(FACE_NAMES, origins, reading.faces, strict=True):
            column = layout.column(align=True)
            row = column.row(align=True)
            row.label(text=name, translate=False)
            row.prop(face, "turn", text="")
            row.prop(face, "flip", text="", icon="MOD_MIRROR")
            column.prop(face, "path", text="", placeholder=origin or "Missing", translate=False)
