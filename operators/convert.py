"""Writing a sky out for an engine."""

from typing import Annotated

import bpy
from bpy.props import IntProperty, StringProperty
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..cubemap.limits import MAX_FACE_SIZE
from ..files.paths import real_path
from ..settings.common import RELATIVE_PATH, typed_properties
from ..settings.export import ExportSettings
from .common import report_all, reporting
from .sky_display import show_anew


@typed_properties
class CUBEMAP_STUDIO_OT_convert(ExportSettings, bpy.types.Operator):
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
    stem: Annotated[
        str,
        StringProperty(name="Name", description="What the files' names begin with", default="sky"),
    ]
    size: Annotated[
        int,
        IntProperty(
            name="Size",
            description="The width of one face; 0 keeps the sky's own",
            subtype="PIXEL",
            min=0,
            max=MAX_FACE_SIZE,
        ),
    ]

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        return required(context.window_manager).invoke_props_dialog(
            self, width=340, confirm_text="Convert"
        )

    def draw(self, _context: Context) -> None:
        required(self.layout).use_property_split = True
        for name in ("target", "kit", "size", "folder", "stem"):
            required(self.layout).prop(self, name)
        self.draw_file_choices(required(self.layout))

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
            read, placement = source.read(self.size or 512)
            done = convert_sky(read, output, self.size or None, FASTEST, placement)
            show_anew(done.paths)
            return report_all(self, f"Saved the sky into {output.folder}", done.warnings)
        return {"CANCELLED"}
