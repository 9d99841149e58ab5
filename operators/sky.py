"""Choosing the viewport's sky."""

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..drawing import viewport
from ..files.formats import OTHER_SKY_SUFFIXES, POINTER_SUFFIXES, SKY_SUFFIXES
from ..files.paths import real_path, stored_path
from ..settings import settings_of
from ..settings.common import RELATIVE_PATH
from ..settings.properties import flag, text
from .common import Operator, report_all
from .sky_display import show_as_sky

_OTHER_FILES = ";".join(f"*{suffix}" for suffix in sorted(OTHER_SKY_SUFFIXES | POINTER_SUFFIXES))


class CUBEMAP_STUDIO_OT_open_sky(Operator, label="Open Sky", undo=True):
    """Show a cubemap or a panorama behind the scene. Of six faces, pick any one"""

    filepath = text(subtype="FILE_PATH", options={"SKIP_SAVE", "HIDDEN"} | RELATIVE_PATH)
    hide_props_region = flag(default=True, options={"HIDDEN"})
    filter_image = flag(default=True, options={"HIDDEN"})
    filter_folder = flag(default=True, options={"HIDDEN"})
    filter_glob = text(default=_OTHER_FILES, options={"HIDDEN"})

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        if self.filepath:
            return self.execute(context)
        self.filepath = ""  # Or the browser would offer the name of the .blend file.
        required(context.window_manager).fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Context) -> OperatorResult:
        from ..files.importing.sky import UnknownLayoutError

        path, settings = real_path(self.filepath), settings_of(context)
        try:
            sky = show_as_sky(required(context.scene), path)
        except UnknownLayoutError:
            if not self.options.is_invoke:
                raise
            settings.sky_path = stored_path(path)
            settings.enabled = True
            advice = "Choose how this picture holds its sky, in the Cubemap tab's Sky panel"
            self.report({"WARNING"}, advice)
            return {"FINISHED"}
        return report_all(self, sky.summary, sky.warnings)


class CUBEMAP_STUDIO_FH_sky(bpy.types.FileHandler):
    bl_label = "Sky"
    bl_import_operator = CUBEMAP_STUDIO_OT_open_sky.bl_idname
    bl_file_extensions = ";".join(sorted(SKY_SUFFIXES | {".vmt"}))

    @classmethod
    def poll_drop(cls, context: Context) -> bool:
        return bool(context.area and context.area.type == "VIEW_3D")


class CUBEMAP_STUDIO_OT_reload_sky(Operator, label="Reload Sky"):
    """Read the sky's files again, after they were changed in another program"""

    def run(self, context: Context) -> OperatorResult:
        from ..drawing.environment import skies
        from ..scene.sky.choice import SkySource

        sky = skies.reopen(SkySource.of(required(context.scene)))
        viewport.refresh()
        return report_all(self, sky.summary, sky.warnings)
