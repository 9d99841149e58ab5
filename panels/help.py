"""The shortcut and Check This Computer, in the sidebar and in the add-on's preferences."""

import bpy
from bpy.types import Context, UILayout

from ..blender_types import required
from ..operators.viewport import KEYMAP, TOGGLE
from .sidebar import FoldedPanel


def _draw_help(layout: UILayout, context: Context) -> None:
    keymaps = required(required(required(context.window_manager).keyconfigs).user).keymaps
    if (keymap := keymaps.get(KEYMAP)) and (shortcut := keymap.keymap_items.get(TOGGLE)):
        layout.label(text="Shortcut to show or hide in a viewport:")
        layout.prop(shortcut, "type", text="", full_event=True)
    layout.operator("cubemap_studio.check", icon="SYSTEM")


class CUBEMAP_STUDIO_PT_help(FoldedPanel, label="Help", parent="details"):
    def draw(self, context: Context) -> None:
        _draw_help(required(self.layout), context)


class CUBEMAP_STUDIO_preferences(bpy.types.AddonPreferences):
    bl_idname = __name__.rsplit(".", 2)[0]

    def draw(self, context: Context) -> None:
        _draw_help(self.layout, context)
