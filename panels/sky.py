"""The Sky panel."""

from bpy.types import Context

from ..blender_types import required
from ..settings import settings_of
from . import icons
from .sidebar import FoldedPanel, SidebarPanel, draw_settings, foldable, paragraph


class CUBEMAP_STUDIO_PT_sky(SidebarPanel, label="Sky", switch="show_sky"):
    def draw(self, context: Context) -> None:
        from ..drawing.environment import skies
        from ..scene.sky.choice import source_of

        settings = settings_of(context)
        layout = self.form().column()
        layout.operator("cubemap_studio.open_sky", text="Open Sky...", icon="FILEBROWSER")
        layout.prop(settings, "sky_source")
        if source_of(settings, required(context.scene).world) == "BUNDLED":
            layout.prop(settings, "sky_bundled")
        elif settings.sky_source == "FILE":
            row = layout.row(align=True)
            row.prop(settings, "sky_path", text="")
            row.operator("cubemap_studio.reload_sky", text="", icon="FILE_REFRESH")
        source = skies.SkySource.of(required(context.scene))
        if choices := skies.choices(source):
            paragraph(layout, context, "Which of these is the sky?", "QUESTION")
            for choice in choices:
                column = layout.column(align=True)
                column.use_property_split = False
                column.template_icon(icons.choice_icon(choice), scale=6)
                column.prop_enum(settings.sky_reading, "file_layout", choice.layout.upper())
        elif problem := skies.problem(source):
            paragraph(layout, context, problem, "ERROR")
        elif settings.sky_source == "FILE" and (shown := skies.shown(required(context.scene))):
            paragraph(layout, context, shown.sky.summary)
            count = len(warnings := shown.sky.warnings)
            title = "1 warning" if count == 1 else f"{count} warnings"
            foldable(required(self.layout), context, "sky", title, warnings)
        draw_settings(required(self.layout), settings, "sky_rotation sky_strength")


class CUBEMAP_STUDIO_PT_sky_options(FoldedPanel, label="Adjust", parent="sky"):
    def draw(self, context: Context) -> None:
        layout, settings = self.form(), settings_of(context)
        draw_settings(layout, settings, "sky_tint sky_saturation sky_blur")
        draw_settings(layout, settings, "sky_tilt sky_fill_below sky_ground")
        if settings.sky_ground:
            draw_settings(layout, settings, "sky_ground_height sky_ground_radius")
        column = layout.column(align=True, heading="Also In")
        column.prop(settings, "sky_in_side_views", text="Side Views")
        column.prop(settings, "replace_world", text="Rendered Mode")
        sun = "Refit Sun Lamp" if settings.shining_sun_lamp else "Add Sun Lamp"
        layout.operator("cubemap_studio.add_sun_lamp", text=sun, icon="LIGHT_SUN")
        layout.operator("cubemap_studio.use_as_world", icon="WORLD")
        layout.operator("cubemap_studio.sky_from_world")
