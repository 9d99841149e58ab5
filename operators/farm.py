"""To a render farm and back."""

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..files.formats import TICKET_SUFFIX
from ..files.paths import real_path
from ..settings import settings_of
from ..settings.common import RELATIVE_PATH
from ..settings.properties import text
from .common import Operator, report_all
from .sky_display import show_anew


class CUBEMAP_STUDIO_OT_prepare_for_farm(Operator, label="Prepare for Farm"):
    """Save a .blend file whose frames are the faces, for a farm without the add-on"""

    def run(self, context: Context) -> OperatorResult:
        from ..bake.farm.prepare import prepare
        from ..bake.from_settings import tasks_of_panel

        blend, frames, warnings = prepare(tasks_of_panel(settings_of(context).bake, context))
        return report_all(self, f"Render frames {frames[0]}-{frames[-1]} of {blend}", warnings)


class CUBEMAP_STUDIO_OT_assemble(Operator, label="Assemble"):
    """Turn the frames that a farm has returned into the chosen target. Pick the .farm.json file"""

    filepath = text(subtype="FILE_PATH", options={"HIDDEN"} | RELATIVE_PATH)
    filter_glob = text(default=f"*{TICKET_SUFFIX}", options={"HIDDEN"})
    frames = text(
        "Frames", "The folder with the frames, if it is not the one that the .blend file names"
    )

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        required(context.window_manager).fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Context) -> OperatorResult:
        from ..bake.farm.assemble import assemble

        settings, ticket = settings_of(context).bake, real_path(self.filepath)
        export = settings.export_options(ticket.name.removesuffix(TICKET_SUFFIX))
        frames = real_path(self.frames) if self.frames else None
        look = context.scene if settings.color == "LOOK" else None
        written, warnings = assemble(ticket, frames, export, look)
        show_anew(written)
        return report_all(self, f"Assembled the cubemap in {export.folder}", warnings)
