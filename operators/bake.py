"""Render > Bake Cubemap."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ..bake import Bake, Request, bake
from ..drawing import skies, viewport
from ..files.export import Output
from ..files.reading import Reading
from .common import Result, reporting, stored_path
from .sky import show_as_sky

_POLL_SECONDS = 0.1
_OURS: Any = bpy.ops.cubemap_studio  # type: ignore[attr-defined]


class CUBEMAP_STUDIO_OT_bake(bpy.types.Operator):
    """Render the scene in all six directions and save it as a cubemap for a game engine"""

    bl_idname = "cubemap_studio.bake"
    bl_label = "Bake Cubemap"

    overwrite: BoolProperty(
        name="Overwrite",
        description="Replace files of the same names, this once",
        options={"SKIP_SAVE"},
    )
    for_probe: BoolProperty(
        name="For Probe",
        description="Bake from the active object into float files of its name, for it to reflect",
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
            return self._finish(bake(self._request(context), self._output(context)))
        return {"CANCELLED"}

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        settings = context.scene.cubemap_studio.bake
        if not settings.has_folder:
            _OURS.bake_to_folder("INVOKE_DEFAULT", for_probe=self.for_probe)
            return {"CANCELLED"}
        output = self._output(context)
        if not output.overwrite and any(path.exists() for path in output.paths):
            _ask_to_overwrite(context, output, self.for_probe)
            return {"CANCELLED"}
        with reporting(self):
            self._job = Bake(self._request(context), output)
            self._timer = context.window_manager.event_timer_add(
                _POLL_SECONDS, window=context.window
            )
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

    def _request(self, context: Any) -> Request:
        settings = context.scene.cubemap_studio.bake
        return settings.request(context, "OBJECT" if self.for_probe else settings.origin)

    def _output(self, context: Any) -> Output:
        settings = context.scene.cubemap_studio.bake
        output = settings.output(settings.name)
        if self.for_probe and context.object:
            output = Output(output.folder, context.object.name, format="exr")
        return replace(output, overwrite=settings.overwrite or self.overwrite)

    def _finish(self, job: Bake) -> Result:
        scene, viewpoint, first = job.request.scene, job.request.viewpoint, job.written[0]
        skies.forget(job.written)
        if job.request.hide_viewpoint and isinstance(viewpoint, bpy.types.Object):
            own = viewpoint.cubemap_studio
            own.baked_file, own.baked_target = stored_path(first), job.output.target
            own.use_bake |= self.for_probe
        if scene.cubemap_studio.bake.show_result and not self.for_probe:
            show_as_sky(scene, first, Reading(job.output.target, job.output.layout))
        viewport.refresh()
        self.report({"INFO"}, f"Baked the cubemap into {first.parent}")
        for warning in job.warnings:
            self.report({"WARNING"}, warning)
        return {"FINISHED"}


def _ask_to_overwrite(context: Any, output: Output, for_probe: bool) -> None:
    def draw(menu: Any, _context: Any) -> None:
        menu.layout.operator_context = "INVOKE_DEFAULT"
        again = menu.layout.operator("cubemap_studio.bake", text="Overwrite and Bake")
        again.overwrite, again.for_probe = True, for_probe

    existing = next(path for path in output.paths if path.exists())
    context.window_manager.popup_menu(draw, title=f"{existing.name} exists", icon="QUESTION")


class CUBEMAP_STUDIO_OT_bake_to_folder(bpy.types.Operator):
    """Choose the folder for the cubemap, then bake"""

    bl_idname = "cubemap_studio.bake_to_folder"
    bl_label = "Bake Here"
    bl_options = {"INTERNAL"}

    directory: StringProperty(subtype="DIR_PATH", options={"HIDDEN"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})
    for_probe: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> Result:
        context.scene.cubemap_studio.bake.folder = stored_path(self.directory)
        _OURS.bake("INVOKE_DEFAULT", for_probe=self.for_probe)
        return {"FINISHED"}
