"""Viewport > Sky."""

from typing import Any

from ..drawing import skies
from .sidebar import FeaturePanel, paragraph


class CUBEMAP_STUDIO_PT_sky(FeaturePanel):
    bl_label = "Sky"
    switch = "show_sky"

    def draw_form(self, layout: Any, context: Any) -> None:
        settings = context.scene.cubemap_studio
        layout.operator("cubemap_studio.open_sky", text="Open Sky...", icon="FILEBROWSER")
        layout.prop(settings, "sky_source")
        if settings.sky_source == "BUNDLED":
            layout.prop(settings, "sky_bundled")
        elif settings.sky_source == "FILE":
            row = layout.row(align=True)
            row.prop(settings, "sky_path", text="")
            row.operator("cubemap_studio.reload_sky", text="", icon="FILE_REFRESH")
        if problem := skies.problem(context.scene):
            paragraph(layout, context, problem, "ERROR")
        column = layout.column(align=True)
        column.prop(settings, "sky_rotation")
        column.prop(settings, "sky_strength")
        layout.prop(settings, "replace_world")


PANELS = (CUBEMAP_STUDIO_PT_sky,)
