"""Mirrors and glass in one click."""

from typing import cast

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..settings import settings_of
from ..settings.properties import choice, text
from .common import Operator


class CUBEMAP_STUDIO_OT_apply_surface(Operator, label="Apply to Selection", undo=True):
    """Give the selected objects this look. A material that others have too is copied first"""

    surface = choice(
        "Surface",
        "",
        ("REFLECT", "Mirror", "", 2),
        ("REFRACT", "Glass", "", 3),
        ("TRANSPARENT", "Transparent", "", 4),
        ("AUTO", "Automatic", "", 0),
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select something that can have a material")
        return bool(_paintable(context))

    def run(self, context: Context) -> OperatorResult:
        from ..scene.materials.surface_nodes import write_to_nodes

        selected, locked = _paintable(context), set()
        others = {obj for obj in bpy.data.objects if obj.users} - set(selected)
        shared: set[object] = {obj.data for obj in others}
        shared |= {slot.material for obj in others for slot in obj.material_slots}
        made: dict[bpy.types.Material | None, bpy.types.Material] = {}
        for obj in selected:
            data = cast(bpy.types.Mesh, obj.data)  # Curves and metaballs have materials too.
            if not obj.material_slots and not data.library:
                data.materials.append(None)
            for slot in obj.material_slots:
                former, is_linked = slot.material, obj.library or data.library
                if (former is None or (former in shared and not former.library)) and not is_linked:
                    made[former] = made.get(former) or self._material_after(former)
                    slot.link = "OBJECT" if data in shared else slot.link
                    slot.material = made[former]
                if slot.material and not slot.material.library:
                    settings_of(slot.material).surface = self.surface
                    if settings_of(slot.material).is_made_by_button:
                        write_to_nodes(slot.material, from_plain=True)
                else:
                    locked.add(obj.name)
        if locked:
            self.report({"WARNING"}, f"Linked from another file, so left alone: {min(locked)}")
        settings_of(context).enabled = True
        return {"FINISHED"}

    def _material_after(self, former: bpy.types.Material | None) -> bpy.types.Material:
        """Returns a material that only the selection has."""
        made = former.copy() if former else bpy.data.materials.new(self.surface.title())
        settings_of(made).is_made_by_button |= former is None
        return made


class CUBEMAP_STUDIO_OT_outline(Operator, label="Outline", undo=True):
    """Draw a border round the selected objects, or take it away if they all have one"""

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.selected_editable_objects)

    def run(self, context: Context) -> OperatorResult:
        selection = [settings_of(obj) for obj in context.selected_editable_objects]
        is_wanted = not all(own.outline for own in selection)
        for own in selection:
            own.outline = is_wanted
        settings_of(context).enabled = settings_of(context).show_outlines = True
        return {"FINISHED"}


class CUBEMAP_STUDIO_OT_surface_to_nodes(Operator, label="Write to Nodes", undo=True):
    """Write the Surface of the selected objects' materials into their shader nodes.
    Then Material Preview, renders and glTF show it too"""

    def run(self, context: Context) -> OperatorResult:
        from ..scene.materials.surface_nodes import has_own_surface, write_to_nodes

        objects = filter(None, [*_paintable(context), context.object])
        used = {slot.material for obj in objects for slot in obj.material_slots if slot.material}
        materials = [own for own in used if has_own_surface(own) and not own.library]
        if not materials:
            self.report({"WARNING"}, "No selected material of this file has a Surface to write")
            return {"CANCELLED"}
        for material in materials:
            write_to_nodes(material)
            own = settings_of(material)
            if own.surface not in ("REFLECT", "REFRACT"):
                # The nodes have it all now, and the viewport would apply it a second time.
                own.surface, own.blend = "AUTO", "ALPHA"
                own.opacity_mask = own.reflection_mask = None
        return {"FINISHED"}


def _paintable(context: Context) -> list[bpy.types.Object]:
    kinds = ("MESH", "CURVE", "SURFACE", "FONT", "META")
    return [obj for obj in context.selected_objects if obj.type in kinds]


class CUBEMAP_STUDIO_OT_select_material(Operator, label="Select It"):
    """Select an object that has this material. The Material panel then says what is not shown"""

    bl_options = {"INTERNAL", "UNDO"}

    material = text(options={"HIDDEN"})

    def run(self, context: Context) -> OperatorResult:
        objects = required(context.view_layer).objects
        for obj in objects:
            if (slot := obj.material_slots.find(self.material)) >= 0:
                for other in context.selected_objects:
                    other.select_set(False)
                obj.select_set(True)
                objects.active, obj.active_material_index = obj, slot
                return {"FINISHED"}
        self.report({"WARNING"}, f'Only instances have the material "{self.material}"')
        return {"CANCELLED"}
