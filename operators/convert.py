"""Writing a sky out for an engine."""

from typing import Any

import bpy
from bpy.props import IntProperty, StringProperty

from ..cubemap.limits import MAX_FACE_SIZE
from ..files.paths import real_path
from ..settings.common import RELATIVE_PATH
from ..settings.output import OutputSettings
from .common import Result, report_all, reporting
from .showing import show_anew


class CUBEMAP_STUDIO_OT_convert(OutputSettings, bpy.types.Operator):
    """Save the sky for a game engine, in another layout, size or format"""

    bl_idname = "cubemap_studio.convert"
    bl_label = "Convert Sky"

    source: StringProperty(
        name="Source",
        description="A sky to convert instead of the scene's",
        subtype="FILE_PATH",
        options={"SKIP_SAVE"} | RELATIVE_PATH,
    )
    stem: StringProperty(name="Name", description="What the files' names begin with", default="sky")
    size: IntProperty(
        name="Size",
        description="The width of one face; 0 keeps the sky's own",
        subtype="PIXEL",
        min=0,
        max=MAX_FACE_SIZE,
    )

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        return context.window_manager.invoke_props_dialog(self, width=340, confirm_text="Convert")

    def draw(self, _context: Any) -> None:
        self.layout.use_property_split = True
        for name in ("target", "size", "folder", "stem", *self.relevant()):
            self.layout.prop(self, name)

    def execute(self, context: Any) -> Result:
        from ..bake.saving import save
        from ..cubemap.orientation import orientation_sky
        from ..drawing.skies import Source
        from ..files.opening import open_sky

        with reporting(self):
            output = self.output(self.stem)
            output.check()
            own = Source.of(context.scene)
            source = Source(real_path(self.source)) if self.source else own
            if source.path:
                sky = open_sky(source.path, source.reading, self.size or None)
                warnings = [*sky.warnings, *save(sky.cubemap, output)]
            else:
                warnings = save(orientation_sky(self.size or 512), output)
            show_anew(output.paths)
            return report_all(self, f"Saved the sky into {output.folder}", warnings)
        return {"CANCELLED"}
