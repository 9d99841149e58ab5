"""To a render farm and back."""

from typing import Any

import bpy
from bpy.props import StringProperty

from ..files.formats import TICKET_SUFFIX
from ..files.paths import real_path
from ..settings.common import RELATIVE_PATH
from .common import Result, report_all, reporting
from .showing import show_anew


class CUBEMAP_STUDIO_OT_prepare_for_farm(bpy.types.Operator):
    """Save a .blend file whose six frames are the faces, for a farm without the add-on"""

    bl_idname = "cubemap_studio.prepare_for_farm"
    bl_label = "Prepare for Farm"

    def execute(self, context: Any) -> Result:
        from ..bake import farm
        from ..bake.asking import maps_asked

        with reporting(self):
            (blend, frames), *others = farm.prepare(
                maps_asked(context.scene.cubemap_studio.bake, context)
            )
            more = f", and likewise {len(others)} more files beside it" if others else ""
            return report_all(self, f"Render frames {frames[0]}-{frames[-1]} of {blend}{more}")
        return {"CANCELLED"}


class CUBEMAP_STUDIO_OT_assemble(bpy.types.Operator):
    """Turn the frames that a farm has returned into the chosen target. Pick the .farm.json file"""

    bl_idname = "cubemap_studio.assemble"
    bl_label = "Assemble"

    filepath: StringProperty(subtype="FILE_PATH", options={"HIDDEN"} | RELATIVE_PATH)
    filter_glob: StringProperty(default=f"*{TICKET_SUFFIX}", options={"HIDDEN"})
    frames: StringProperty(
        name="Frames",
        description="The folder with the frames, if it is not the one that the .blend file names",
    )

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> Result:
        from ..bake import farm

        settings, ticket = context.scene.cubemap_studio.bake, real_path(self.filepath)
        with reporting(self):
            output = settings.output(ticket.name.removesuffix(TICKET_SUFFIX))
            frames = real_path(self.frames) if self.frames else None
            look = context.scene if settings.color == "LOOK" else None
            written, warnings = farm.assemble(ticket, frames, output, look)
            show_anew(written)
            return report_all(self, f"Assembled the cubemap in {output.folder}", warnings)
        return {"CANCELLED"}
