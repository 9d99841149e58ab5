"""Check This Computer, in the sidebar and in the add-on's preferences."""

import bpy
from bpy.types import Context, UILayout

from ..blender_types import required
from .sidebar import SidebarPanel


def _draw_check(layout: UILayout) -> None:
    layout.operator("cubemap_studio.check", icon="SYSTEM")


class CUBEMAP_STUDIO_PT_help(SidebarPanel):
    bl_label = "Help"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, _context: Context) -> None:
        _draw_check(required(self.layout))


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __name__.rsplit(".", 2)[0]

    def draw(self, _context: Context) -> None:
        _draw_check(self.layout)


PANELS = (CUBEMAP_STUDIO_PT_help, Preferences)
