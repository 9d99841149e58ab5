"""The switch in a viewport's header, and its shortcut."""

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..settings import is_shown_in, settings_of

KEYMAP = "3D View Generic"
TOGGLE = "cubemap_studio.toggle_viewport"


class CUBEMAP_STUDIO_OT_toggle_viewport(bpy.types.Operator):
    """Show the sky and the real-time look in this viewport, or Blender's own"""

    bl_idname = TOGGLE
    bl_label = "Cubemap Studio in This Viewport"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return isinstance(context.space_data, bpy.types.SpaceView3D)

    def execute(self, context: Context) -> OperatorResult:
        is_wanted = not is_shown_in(context)
        if not settings_of(context).enabled:
            # Its other viewports were plain too, and stay so.
            for area in required(context.screen).areas:
                if area.type == "VIEW_3D":
                    settings_of(_shading_of(area.spaces.active)).show = False
            settings_of(context).enabled = True
        settings_of(_shading_of(context.space_data)).show = is_wanted
        return {"FINISHED"}


def _shading_of(space: bpy.types.Space | None) -> bpy.types.View3DShading:
    assert isinstance(space, bpy.types.SpaceView3D)
    return required(space.shading)


def add_shortcut() -> None:
    """Adds one without a key, since Blender's keymap has hardly any to spare."""
    if keymap := _own_keymap():
        keymap.keymap_items.new(TOGGLE, "NONE", "PRESS")


def remove_shortcut() -> None:
    if (keymap := _own_keymap()) and (item := keymap.keymap_items.get(TOGGLE)):
        keymap.keymap_items.remove(item)


def _own_keymap() -> bpy.types.KeyMap | None:
    manager = bpy.context.window_manager
    configuration = required(manager.keyconfigs).addon if manager else None
    return configuration.keymaps.new(KEYMAP, space_type="VIEW_3D") if configuration else None
