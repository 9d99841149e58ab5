"""Choosing the viewport's sky."""

from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ..drawing import viewport
from ..files.formats import SKY_SUFFIXES
from ..files.paths import real_path
from ..settings.common import RELATIVE_PATH
from .common import Result, report_all, reporting
from .showing import show_as_sky


class CUBEMAP_STUDIO_OT_open_sky(bpy.types.Operator):
    """Show a cubemap or a panorama behind the scene. Of six faces, pick any one"""

    bl_idname = "cubemap_studio.open_sky"
    bl_label = "Open Sky"
    bl_options = {"REGISTER", "UNDO"}

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE", "HIDDEN"} | RELATIVE_PATH)
    filter_image: BoolProperty(default=True, options={"HIDDEN"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})
    filter_glob: StringProperty(default="*.ktx;*.ktx2;*.dds", options={"HIDDEN"})

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        if self.filepath:
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> Result:
        with reporting(self):
            path = real_path(self.filepath)
            sky = show_as_sky(context.scene, path)
            return report_all(self, sky.summary, sky.warnings)
        return {"CANCELLED"}


class CUBEMAP_STUDIO_FH_sky(bpy.types.FileHandler):
    bl_label = "Sky"
    bl_import_operator = CUBEMAP_STUDIO_OT_open_sky.bl_idname
    bl_file_extensions = ";".join(sorted(SKY_SUFFIXES))

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return bool(context.area and context.area.type == "VIEW_3D")


class CUBEMAP_STUDIO_OT_reload_sky(bpy.types.Operator):
    """Read the sky's files again, after they were changed in another program"""

    bl_idname = "cubemap_studio.reload_sky"
    bl_label = "Reload Sky"

    def execute(self, context: Any) -> Result:
        from ..drawing import skies

        with reporting(self):
            sky = skies.reopen(skies.Source.of(context.scene))
            viewport.refresh()
            return report_all(self, sky.summary, sky.warnings)
        return {"CANCELLED"}
