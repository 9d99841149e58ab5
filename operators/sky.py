"""Choosing the viewport's sky."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ..cubemap import CubemapError
from ..drawing import skies, viewport
from ..settings.common import RELATIVE_PATH
from .common import Result, reporting, stored_path


def show_as_sky(scene: bpy.types.Scene, path: Path) -> None:
    """Leaves the settings as they were if the file does not open."""
    settings = scene.cubemap_studio
    before = settings.sky_path, settings.sky_source
    settings.sky_path = stored_path(path)
    skies.reload()
    skies.load(scene)
    if problem := skies.problem(scene):
        settings.sky_path, settings.sky_source = before
        raise CubemapError(problem)
    settings.enabled = settings.show_sky = True


class CUBEMAP_STUDIO_OT_open_sky(bpy.types.Operator):
    """Show a cubemap or a panorama behind the scene. Of six faces, pick any one"""

    bl_idname = "cubemap_studio.open_sky"
    bl_label = "Open Sky"
    bl_options = {"REGISTER", "UNDO"}

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE", "HIDDEN"} | RELATIVE_PATH)
    filter_image: BoolProperty(default=True, options={"HIDDEN"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        if self.filepath:
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> Result:
        with reporting(self):
            show_as_sky(context.scene, Path(bpy.path.abspath(self.filepath)).absolute())
            return {"FINISHED"}
        return {"CANCELLED"}


class CUBEMAP_STUDIO_OT_reload_sky(bpy.types.Operator):
    """Read the sky's files again, after they were changed in another program"""

    bl_idname = "cubemap_studio.reload_sky"
    bl_label = "Reload Sky"

    def execute(self, context: Any) -> Result:
        skies.reload()
        skies.load(context.scene)
        viewport.refresh()
        if problem := skies.problem(context.scene):
            self.report({"ERROR"}, problem)
            return {"CANCELLED"}
        return {"FINISHED"}
