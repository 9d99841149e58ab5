"""Mirrors and glass in one click."""

from typing import cast

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..settings import settings_of
from ..settings.properties import choice, text, typed_properties


@typed_properties
class CUBEMAP_STUDIO_OT_apply_surface(bpy.types.Operator):
    """Give the materials of the selected objects this look. An object that has none gets one"""

    bl_idname = "cubemap_studio.apply_surface"
    bl_label = "Apply to Selection"
    bl_options = {"REGISTER", "UNDO"}

    surface = choice(
        "Surface",
        items=[
            ("REFLECT", "Mirror", "", 2),
            ("REFRACT", "Glass", "", 3),
            ("TRANSPARENT", "Transparent", "", 4),
            ("AUTO", "Automatic", "", 0),
        ],
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select something that can have a material")
        return bool(_paintable(context))

    def execute(self, context: Context) -> OperatorResult:
        from ..scene.materials.surface_nodes import write_to_nodes

        new, locked = None, set()
        for obj in _paintable(context):
            data = cast(bpy.types.Mesh, obj.data)  # Curves and metaballs have materials too.
            if not obj.material_slots and not data.library:
                data.materials.append(None)
            for slot in obj.material_slots:
                if slot.material is None and not (obj.library or data.library):
                    slot.material = new = new or bpy.data.materials.new(self.surface.title())
                    settings_of(new).is_made_by_button = True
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


class CUBEMAP_STUDIO_OT_surface_to_nodes(bpy.types.Operator):
    """Write the Surface of the selected objects' materials into their shader nodes.
    Then Material Preview, renders and glTF show it too"""

    bl_idname = "cubemap_studio.surface_to_nodes"
    bl_label = "Write to Nodes"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Context) -> OperatorResult:
        from ..scene.materials.surface_nodes import has_own_surface, write_to_nodes

        objects = filter(None, [*_paintable(context), context.object])
        used = {slot.material for obj in objects for slot in obj.material_slots if slot.material}
        materials = [
            material for material in used if has_own_surface(material) and not material.library
        ]
        if not materials:
            self.report({"WARNING"}, "No selected material of this file has a Surface to write")
            return {"CANCELLED"}
        for material in materials:
            write_to_nodes(material)
            own = settings_of(material)
            if own.surface not in ("REFLECT", "REFRACT"):
                # The nodes have it all now, and the viewport would apply it a second time.
                own.surface, own.blend, own.opacity_mask, own.reflection_mask = (
                    "AUTO",
                    "ALPHA",
                    None,
                    None,
                )
        return {"FINISHED"}


def _paintable(context: Context) -> list[bpy.types.Object]:
    kinds = ("MESH", "CURVE", "SURFACE", "FONT", "META")
    return [obj for obj in context.selected_objects if obj.type in kinds]


@typed_properties
class CUBEMAP_STUDIO_OT_select_material(bpy.types.Operator):
    """Select an object that has this material. The Material panel then says what is not shown"""

    bl_idname = "cubemap_studio.select_material"
    bl_label = "Select It"
    bl_options = {"INTERNAL", "UNDO"}

    material = text(options={"HIDDEN"})

    def execute(self, context: Context) -> OperatorResult:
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
