"""Choosing the viewport's sky."""

from typing import Annotated

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..drawing import viewport
from ..files.formats import SKY_SUFFIXES
from ..files.paths import real_path
from ..settings.common import RELATIVE_PATH, typed_properties
from .common import report_all, reporting
from .sky_display import show_as_sky


@typed_properties
class CUBEMAP_STUDIO_OT_open_sky(bpy.types.Operator):
    """Show a cubemap or a panorama behind the scene. Of six faces, pick any one"""

    bl_idname = "cubemap_studio.open_sky"
    bl_label = "Open Sky"
    bl_options = {"REGISTER", "UNDO"}

    filepath: Annotated[
        str, StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE", "HIDDEN"} | RELATIVE_PATH)
    ]
    filter_image: Annotated[bool, BoolProperty(default=True, options={"HIDDEN"})]
    filter_folder: Annotated[bool, BoolProperty(default=True, options={"HIDDEN"})]
    filter_glob: Annotated[str, StringProperty(default="*.ktx;*.ktx2;*.dds", options={"HIDDEN"})]

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        if self.filepath:
            return self.execute(context)
        required(context.window_manager).fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Context) -> OperatorResult:
        with reporting(self):
            path = real_path(self.filepath)
            sky = show_as_sky(required(context.scene), path)
            return report_all(self, sky.summary, sky.warnings)
        return {"CANCELLED"}


class CUBEMAP_STUDIO_FH_sky(bpy.types.FileHandler):
    bl_label = "Sky"
    bl_import_operator = CUBEMAP_STUDIO_OT_open_sky.bl_idname
    bl_file_extensions = ";".join(sorted(SKY_SUFFIXES))

    @classmethod
    def poll_drop(cls, context: Context) -> bool:
        return bool(context.area and context.area.type == "VIEW_3D")


class CUBEMAP_STUDIO_OT_reload_sky(bpy.types.Operator):
    """Read the sky's files again, after they were changed in another program"""

    bl_idname = "cubemap_studio.reload_sky"
    bl_label = "Reload Sky"

    def execute(self, context: Context) -> OperatorResult:
        from ..drawing.environment import skies

        with reporting(self):
            sky = skies.reopen(skies.SkySource.of(required(context.scene)))
            viewport.refresh()
            return report_all(self, sky.summary, sky.warnings)
        return {"CANCELLED"}
