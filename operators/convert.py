"""Writing a sky out for an engine."""

from typing import Annotated

import bpy
from bpy.props import StringProperty
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..files.paths import real_path
from ..settings.common import RELATIVE_PATH, USUAL_SIZE, typed_properties
from ..settings.export import SkyExportSettings
from .common import report_all, reporting
from .sky_display import show_anew


@typed_properties
class CUBEMAP_STUDIO_OT_convert(SkyExportSettings, bpy.types.Operator):
    """Save a sky as its files have it, unturned, in another layout, size or format"""

    bl_idname = "cubemap_studio.convert"
    bl_label = "Convert Sky"

    source: Annotated[
        str,
        StringProperty(
            name="Source",
            description="A sky to convert instead of the scene's",
            subtype="FILE_PATH",
            options={"SKIP_SAVE"} | RELATIVE_PATH,
        ),
    ]

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        return required(context.window_manager).invoke_props_dialog(
            self, width=340, confirm_text="Convert"
        )

    def draw(self, _context: Context) -> None:
        self.draw_dialog(required(self.layout))

    def execute(self, context: Context) -> OperatorResult:
        from ..drawing.compression import FASTEST
        from ..drawing.environment.skies import SkySource
        from ..files.converting import convert_sky
        from ..files.exporting.output import Output

        with reporting(self):
            output = Output.of(self.export_options(self.stem))
            output.check()
            own = SkySource.of(required(context.scene))
            source = SkySource(real_path(self.source)) if self.source else own
            read, placement = source.read(self.size or USUAL_SIZE)
            done = convert_sky(read, output, self.size or None, FASTEST, placement)
            show_anew(done.paths)
            return report_all(self, f"Saved the sky into {output.folder}", done.warnings)
        return {"CANCELLED"}
