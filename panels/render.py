"""What Blender's Render tab shows for our render engine."""

import bpy
from bpy.types import Context

from ..blender_types import required
from ..scene.engine_choice import is_engine_of


class CUBEMAP_STUDIO_PT_render(bpy.types.Panel):
    bl_label = "Cubemap Studio"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "render"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return is_engine_of(required(context.scene))

    def draw(self, context: Context) -> None:
        layout, render = required(self.layout), required(context.scene).render
        layout.prop(render, "film_transparent")
        layout.prop(render, "use_persistent_data")
