"""The Viewport panel: looks for the selection, and what the picture leaves out."""

from bpy.types import Context, UILayout

from ..blender_types import required
from ..drawing.viewport.solid_options import note_about
from ..scene.engine_choice import renders_viewport
from ..settings import is_shown_in, settings_of
from .sidebar import SidebarPanel, foldable, paragraph

_SURFACES = {"Mirror": "REFLECT", "Glass": "REFRACT", "Transparent": "TRANSPARENT"}


class CUBEMAP_STUDIO_PT_viewport(SidebarPanel, label="Viewport", switch="enabled"):
    def draw(self, context: Context) -> None:
        layout, settings = required(self.layout), settings_of(context)
        grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for text, surface in _SURFACES.items():
            grid.operator("cubemap_studio.apply_surface", text=text).surface = surface
        is_outlined = bool(context.object and settings_of(context.object).outline)
        grid.operator("cubemap_studio.outline", depress=is_outlined)
        if settings.enabled and not (is_shown_in(context) or renders_viewport(context)):
            layout.operator("cubemap_studio.toggle_viewport", text="Show in This Viewport")
        if settings.enabled or renders_viewport(context):
            _draw_warnings(layout, context)


def draw_note_on_shading(layout: UILayout, context: Context) -> None:
    shading = getattr(context.space_data, "shading", None)
    note = shading and is_shown_in(context) and note_about(shading, settings_of(context).lighting)
    if note:
        paragraph(layout, context, note)


def _draw_warnings(layout: UILayout, context: Context) -> None:
    from ..drawing.viewport.manager import manager
    from ..scene.understood import warnings_of

    for failure in manager.failures.values():
        paragraph(layout, context, failure, "ERROR")
    if manager.failures:
        layout.operator("cubemap_studio.check", icon="SYSTEM")
    draw_note_on_shading(layout, context)
    lines = warnings_of(manager.problems_of(context))
    title = "1 thing is left out" if len(lines) == 1 else f"{len(lines)} things are left out"
    body = foldable(layout, context, "left_out", title, lines)
    inexact = [material.name for material in manager.materials_of(context) if material.all_problems]
    if body and inexact:
        body.operator("cubemap_studio.select_material", icon="MATERIAL").material = min(inexact)
