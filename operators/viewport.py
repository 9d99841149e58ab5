"""The switch in a viewport's header, and its shortcut."""

from typing import cast

import bpy
from bpy.types import Context, SpaceView3D

from ..blender_types import OperatorResult, required
from ..settings import is_shown_in, settings_of
from .common import Operator

KEYMAP = "3D View Generic"
TOGGLE = "cubemap_studio.toggle_viewport"


class CUBEMAP_STUDIO_OT_toggle_viewport(Operator, label="Cubemap Studio in This Viewport"):
    """Show the sky and the real-time look in this viewport, or Blender's own"""

    @classmethod
    def poll(cls, context: Context) -> bool:
        return isinstance(context.space_data, SpaceView3D)

    def run(self, context: Context) -> OperatorResult:
        is_wanted = not is_shown_in(context)
        if not settings_of(context).enabled:
            # Its other viewports were plain too, and stay so.
            for area in required(context.screen).areas:
                if isinstance(other := area.spaces.active, SpaceView3D):
                    settings_of(required(other.shading)).show = False
            settings_of(context).enabled = True
        settings_of(required(cast(SpaceView3D, context.space_data).shading)).show = is_wanted
        return {"FINISHED"}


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
