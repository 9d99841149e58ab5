"""Render > Bake Cubemap."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ..bake import Bake, bake
from ..files.export import Output
from .common import Result, reporting, stored_path
from .sky import show_as_sky

_POLL_SECONDS = 0.1


class CUBEMAP_STUDIO_OT_bake(bpy.types.Operator):
    """Render the scene in all six directions and save it as a cubemap for a game engine"""

    bl_idname = "cubemap_studio.bake"
    bl_label = "Bake Cubemap"

    overwrite: BoolProperty(
        name="Overwrite",
        description="Replace files of the same names, this once",
        options={"SKIP_SAVE"},
    )

    _job: Bake | None = None

    @classmethod
    def poll(cls, _context: Any) -> bool:
        cls.poll_message_set("A render is running")
        return not bpy.app.is_job_running("RENDER")

    def execute(self, context: Any) -> Result:
        """For scripts: returns when the files are written."""
        with reporting(self):
            request = context.scene.cubemap_studio.bake.request(context)
            return self._finish(bake(request, self._output(context)))
        return {"CANCELLED"}

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        settings = context.scene.cubemap_studio.bake
        if not settings.has_folder:
            bpy.ops.cubemap_studio.bake_to_folder("INVOKE_DEFAULT")  # type: ignore[attr-defined]
            return {"CANCELLED"}
        output = self._output(context)
        if not output.overwrite and any(path.exists() for path in output.paths):
            _ask_to_overwrite(context, output)
            return {"CANCELLED"}
        with reporting(self):
            self._job = Bake(settings.request(context), output)
            self._timer = context.window_manager.event_timer_add(_POLL_SECONDS, window=context.window)
            self._job.render(wait=False)
            context.workspace.status_text_set("Baking the cubemap. Esc cancels")
            context.window_manager.modal_handler_add(self)
            return {"RUNNING_MODAL"}
        self.cancel(context)
        return {"CANCELLED"}

    def modal(self, context: Any, event: bpy.types.Event) -> Result:
        # Esc goes on to Blender's render job, which stops by itself.
        if event.type != "TIMER" or bpy.app.is_job_running("RENDER"):
            return {"PASS_THROUGH"}
        assert self._job
        try:
            with reporting(self):
                if self._job.was_stopped:
                    self.report({"WARNING"}, "Bake cancelled; nothing was written")
                else:
                    self._job.save()
                    return self._finish(self._job)
            return {"CANCELLED"}
        finally:
            self.cancel(context)

    def cancel(self, context: Any) -> None:
        if self._job:
            context.window_manager.event_timer_remove(self._timer)
            if context.workspace:
                context.workspace.status_text_set(None)
            self._job.close()
            self._job = None

    def _output(self, context: Any) -> Output:
        settings = context.scene.cubemap_studio.bake
        return replace(settings.output(settings.name), overwrite=settings.overwrite or self.overwrite)

    def _finish(self, job: Bake) -> Result:
        scene = job.request.scene
        if scene.cubemap_studio.bake.show_result:
            show_as_sky(scene, job.written[0])
        self.report({"INFO"}, f"Baked the cubemap into {job.written[0].parent}")
        for warning in job.warnings:
            self.report({"WARNING"}, warning)
        return {"FINISHED"}


def _ask_to_overwrite(context: Any, output: Output) -> None:
    def draw(menu: Any, _context: Any) -> None:
        menu.layout.operator_context = "INVOKE_DEFAULT"
        menu.layout.operator("cubemap_studio.bake", text="Overwrite and Bake").overwrite = True

    existing = next(path for path in output.paths if path.exists())
    context.window_manager.popup_menu(draw, title=f"{existing.name} exists", icon="QUESTION")


class CUBEMAP_STUDIO_OT_bake_to_folder(bpy.types.Operator):
    """Choose the folder for the cubemap, then bake"""

    bl_idname = "cubemap_studio.bake_to_folder"
    bl_label = "Bake Here"
    bl_options = {"INTERNAL"}

    directory: StringProperty(subtype="DIR_PATH", options={"HIDDEN"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> Result:
        context.scene.cubemap_studio.bake.folder = stored_path(self.directory)
        bpy.ops.cubemap_studio.bake("INVOKE_DEFAULT")  # type: ignore[attr-defined]
        return {"FINISHED"}
