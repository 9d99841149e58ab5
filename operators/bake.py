"""Render > Bake Cubemap."""

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ..files.paths import stored_path
from .common import Result, report_all, reporting
from .showing import show_anew, show_as_sky

if TYPE_CHECKING:
    from ..bake.job import Bake
    from ..bake.plan import Map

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
    for_probe: BoolProperty(
        name="For Probe",
        description="Bake the active probe into float files of its name, for it to reflect",
        options={"SKIP_SAVE"},
    )

    _job: Any = None

    @classmethod
    def poll(cls, _context: Any) -> bool:
        cls.poll_message_set("A render is running")
        return not bpy.app.is_job_running("RENDER")

    def execute(self, context: Any) -> Result:
        """For scripts: returns when the files are written."""
        from ..bake.job import Bake

        with reporting(self):
            job = Bake(self._maps(context))
            try:
                job.run()
            finally:
                self._show(job.saved)
            return self._finish(job)
        return {"CANCELLED"}

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        from ..bake.job import Bake
        from ..files.staging import FileInTheWayError

        if not context.scene.cubemap_studio.bake.has_folder:
            _operators().bake_to_folder("INVOKE_DEFAULT", for_probe=self.for_probe)
            return {"CANCELLED"}
        with reporting(self):
            try:
                self._job = Bake(self._maps(context))
            except FileInTheWayError as error:
                self._ask_to_overwrite(context, error.path.name)
                return {"CANCELLED"}
            manager = context.window_manager
            self._timer = manager.event_timer_add(_POLL_SECONDS, window=context.window)
            self._is_rendering = False
            manager.modal_handler_add(self)
            return {"RUNNING_MODAL"}
        return {"CANCELLED"}

    def modal(self, context: Any, event: bpy.types.Event) -> Result:
        if bpy.app.is_job_running("RENDER"):
            return {"PASS_THROUGH"}  # Esc goes on to Blender's render job, which stops by itself.
        if event.type not in ("TIMER", "ESC"):
            return {"RUNNING_MODAL"}  # Between two maps, nothing that we hold may change.
        result = {"CANCELLED"}
        try:
            with reporting(self):
                result = self._step(context, event.type == "ESC")
        finally:
            if result != {"RUNNING_MODAL"}:
                saved = self._job.saved
                self.cancel(context)
                self._show(saved)
                for area in context.screen.areas if context.screen else ():
                    area.tag_redraw()  # Or the Bake button stays grey.
        return result

    def _step(self, context: Any, is_escaped: bool) -> Result:
        job = self._job
        assert job
        if is_escaped or (self._is_rendering and job.was_stopped):
            done = len(job.maps) - len(job.pending)
            rest = f"after {done} maps; bake again to go on" if done else "and nothing was written"
            self.report({"WARNING"}, f"The bake was stopped {rest}")
            return {"CANCELLED"}
        if self._is_rendering:
            job.save()
        if not job.pending:
            return self._finish(job)
        context.workspace.status_text_set(f"{job.progress}. Esc stops")
        job.render(context.window)
        self._is_rendering = True
        return {"RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        if self._job:
            context.window_manager.event_timer_remove(self._timer)
            if context.workspace:
                context.workspace.status_text_set(None)
            self._job.close()
            self._job = None

    def _maps(self, context: Any) -> list["Map"]:
        from ..bake.asking import maps_asked, probe_maps

        settings = context.scene.cubemap_studio.bake
        maps = probe_maps(settings, context) if self.for_probe else maps_asked(settings, context)
        return [each.overwriting() for each in maps] if self.overwrite else maps

    def _finish(self, job: "Bake") -> Result:
        last = job.maps[-1]
        settings: Any = last.request.scene.cubemap_studio  # type: ignore[attr-defined]
        if settings.bake.show_result and not self.for_probe:
            layout = None if last.output.is_container else last.output.chosen_layout
            show_as_sky(last.request.scene, last.paths[0], last.output.target, layout)
            settings.sky_rotation, settings.sky_strength = 0, 1  # As it was baked.
        count = "the cubemap" if len(job.maps) == 1 else f"{len(job.maps)} cubemaps"
        done = ". ".join([f"Baked {count} into {last.output.folder}", *job.notes])
        return report_all(self, done, job.warnings)

    def _show(self, saved: list["Map"]) -> None:
        for each in saved:
            probe = each.request.viewpoint
            is_probe = each.request.hide_viewpoint and isinstance(probe, bpy.types.Object)
            if is_probe and not each.request.is_orphaned:
                own = probe.cubemap_studio  # type: ignore[union-attr]
                # An 8-bit export must not take the place of light that the viewport reflects.
                if each.output.is_float or not own.use_bake:
                    own.baked_file, own.baked_target = (
                        stored_path(each.paths[0]),
                        each.output.target,
                    )
                own.use_bake |= self.for_probe
        show_anew([path for each in saved for path in each.paths])

    def _ask_to_overwrite(self, context: Any, name: str) -> None:
        for_probe = self.for_probe

        def draw(menu: Any, _context: Any) -> None:
            menu.layout.operator_context = "INVOKE_DEFAULT"
            again = menu.layout.operator("cubemap_studio.bake", text="Overwrite and Bake")
            again.overwrite, again.for_probe = True, for_probe

        context.window_manager.popup_menu(draw, title=f"{name} exists", icon="QUESTION")


class CUBEMAP_STUDIO_OT_bake_to_folder(bpy.types.Operator):
    """Choose the folder for the cubemap, then bake"""

    bl_idname = "cubemap_studio.bake_to_folder"
    bl_label = "Bake Here"
    bl_options = {"INTERNAL"}

    directory: StringProperty(subtype="DIR_PATH", options={"HIDDEN"})
    filename: StringProperty(subtype="FILE_NAME", options={"HIDDEN", "SKIP_SAVE"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})
    for_probe: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        self.filename = context.scene.cubemap_studio.bake.name
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> Result:
        settings = context.scene.cubemap_studio.bake
        settings.folder, settings.name = stored_path(self.directory), self.filename or settings.name
        _operators().bake("INVOKE_DEFAULT", for_probe=self.for_probe)
        return {"FINISHED"}


def _operators() -> Any:
    return bpy.ops.cubemap_studio  # type: ignore[attr-defined]
