"""Mirrors, glass and probes in one click."""

from typing import Any

import bpy
from bpy.props import EnumProperty

from ..drawing import viewport
from .common import Result


class CUBEMAP_STUDIO_OT_apply_surface(bpy.types.Operator):
    """Give the materials of the selected objects this look. An object that has none gets one"""

    bl_idname = "cubemap_studio.apply_surface"
    bl_label = "Apply to Selection"
    bl_options = {"REGISTER", "UNDO"}

    surface: EnumProperty(
        name="Surface",
        items=[
            ("REFLECT", "Mirror", "", 2),
            ("REFRACT", "Glass", "", 3),
            ("TRANSPARENT", "Transparent", "", 4),
            ("AUTO", "Automatic", "", 0),
        ],
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select something that can have a material")
        return bool(_paintable(context))

    def execute(self, context: Any) -> Result:
        new, locked = None, set()
        for thing in _paintable(context):
            if not thing.material_slots and not thing.data.library:
                thing.data.materials.append(None)
            for slot in thing.material_slots:
                if slot.material is None and not (thing.library or thing.data.library):
                    slot.material = new = new or bpy.data.materials.new(self.surface.title())
                if slot.material and not slot.material.library:
                    slot.material.cubemap_studio.surface = self.surface
                else:
                    locked.add(thing.name)
        if locked:
            self.report({"WARNING"}, f"Linked from another file, so left alone: {min(locked)}")
        context.scene.cubemap_studio.enabled = True
        return {"FINISHED"}


def _paintable(context: Any) -> list[Any]:
    kinds = ("MESH", "CURVE", "SURFACE", "FONT", "META")
    return [thing for thing in context.selected_objects if thing.type in kinds]


class CUBEMAP_STUDIO_OT_add_probe(bpy.types.Operator):
    """Add a sphere light probe with a box around it. Shiny objects in the box reflect what it sees.
    Fit the box to a room's walls, and reflections line up"""

    bl_idname = "cubemap_studio.add_probe"
    bl_label = "Cubemap Probe"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(context.mode == "OBJECT")

    def execute(self, context: Any) -> Result:
        bpy.ops.object.lightprobe_add(type="SPHERE")
        probe = context.view_layer.objects.active
        probe.name = "Probe"
        probe.data.influence_type = probe.data.parallax_type = "BOX"
        probe.data.falloff, probe.data.clip_start, probe.data.clip_end = 0, 0.05, 1000
        return {"FINISHED"}


class CUBEMAP_STUDIO_OT_update_probes(bpy.types.Operator):
    """Draw every probe's picture of the scene again"""

    bl_idname = "cubemap_studio.update_probes"
    bl_label = "Update Probes"

    def execute(self, _context: Any) -> Result:
        from ..drawing.viewport.handlers import live_scenes

        for live in live_scenes().values():
            live.probes.refresh()
        viewport.refresh()
        return {"FINISHED"}
