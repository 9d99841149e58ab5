"""Render > Bake Cubemap."""

from contextlib import ExitStack
from typing import TYPE_CHECKING

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..files.paths import stored_path
from ..settings import settings_of
from ..settings.properties import flag, hidden_flag, one_time_flag, text
from .bake_progress import BakeProgress
from .common import Operator, ask_to_overwrite, busy_cursor, own_operators, report_all, reporting
from .sky_display import show_anew, show_bake_as_sky

if TYPE_CHECKING:
    from ..bake.job import Bake
    from ..bake.tasks import BakeTask

_POLL_SECONDS = 0.1
_ABOUT_LEVELS = "Save the scene with its light, its sky and its probes, ready to run in the engine"
_NOTHING_TO_DO = "No probe needs baking"
# For each bake that runs beside the window: what ends it and puts the user's scene back.
_running: dict["Bake", ExitStack] = {}


def stop_bakes() -> None:
    """Ends any bake that runs beside the window, as the add-on must before it is switched off."""
    while _running:
        _running.popitem()[1].close()


class CUBEMAP_STUDIO_OT_bake(Operator, label="Bake Cubemap"):
    """Render the scene in all six directions and save it as a cubemap for a game engine"""

    overwrite = one_time_flag("Overwrite", "Replace files of the same names, this once")
    for_probe = one_time_flag(
        "For Probe", "Bake the active probe into float files of its name, for it to reflect"
    )
    changed = one_time_flag(
        "Only Changed", "Bake those of all probes whose bakes are missing or out of date"
    )
    with_scene = one_time_flag(
        "With Scene",
        "Bake the level, or else a cubemap. Unless this is set, it is the same as last time",
    )
    _job: "Bake | None" = None

    @classmethod
    def poll(cls, _context: Context) -> bool:
        cls.poll_message_set("A render is running")
        return not bpy.app.is_job_running("RENDER")

    @classmethod
    def description(cls, _context: Context, properties: bpy.types.OperatorProperties) -> str:
        return _ABOUT_LEVELS if getattr(properties, "with_scene", False) else ""

    def _remember_kind(self, context: Context) -> None:
        """Bake Changed and the dialogs before a bake go on with the same kind."""
        if self.properties.is_property_set("with_scene"):
            settings_of(context).bake.with_scene = self.with_scene

    def run(self, context: Context) -> OperatorResult:
        """For scripts: returns when the files are written."""
        self._remember_kind(context)
        if not (job := self._planned(context)):
            return report_all(self, _NOTHING_TO_DO)
        try:
            job.run()
        finally:
            self._show(job.saved)
        return self._finish(job)

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        from ..files.staging import FileInTheWayError

        self._remember_kind(context)
        again = {"for_probe": self.for_probe, "changed": self.changed}
        if not settings_of(context).bake.has_folder:
            own_operators().bake_to_folder("INVOKE_DEFAULT", **again)
            return {"CANCELLED"}
        if _has_to_ask_about_viewport(context):
            own_operators().bake_as_shown("INVOKE_DEFAULT", **again)
            return {"CANCELLED"}
        with reporting(self), busy_cursor(context):
            try:
                self._job = self._planned(context)
            except FileInTheWayError as error:
                ask_to_overwrite("cubemap_studio.bake", error.paths, **again)
                return {"CANCELLED"}
            if not self._job:
                return report_all(self, _NOTHING_TO_DO)
            manager = required(context.window_manager)
            cleanup = _running[self._job] = ExitStack()
            self._progress = BakeProgress(required(context.window))
            cleanup.callback(self._progress.close)
            cleanup.callback(self._job.close)
            timer = manager.event_timer_add(_POLL_SECONDS, window=context.window)
            cleanup.callback(manager.event_timer_remove, timer)
            self._is_rendering, self._finishing = False, self._job.finishing()
            manager.modal_handler_add(self)
            return {"RUNNING_MODAL"}
        return {"CANCELLED"}

    def modal(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        if bpy.app.is_job_running("RENDER"):
            return {"PASS_THROUGH"}  # Esc goes on to Blender's render job, which stops by itself.
        if event.type not in ("TIMER", "ESC"):
            return {"RUNNING_MODAL"}  # Between two maps, nothing that we hold may change.
        result: OperatorResult = {"CANCELLED"}
        try:
            with reporting(self):
                result = self._step(context, event.type == "ESC")
        finally:
            if result != {"RUNNING_MODAL"}:
                saved = required(self._job).saved
                self.cancel(context)
                self._show(saved)
                for area in context.screen.areas if context.screen else ():
                    area.tag_redraw()  # Or the Bake button stays grey.
        return result

    def _step(self, context: Context, is_escaped: bool) -> OperatorResult:
        job = required(self._job)
        if is_escaped or (self._is_rendering and job.was_stopped):
            done = len(job.tasks) - len(job.pending)
            rest = f"after {done} maps; bake again to go on" if done else "and nothing was written"
            self.report({"WARNING"}, f"The bake was stopped {rest}")
            return {"CANCELLED"}
        if self._is_rendering:
            job.save()
        self._is_rendering = bool(job.pending)
        if job.pending:
            job.render(context.window)
        if (progress := job.progress if job.pending else next(self._finishing, None)) is None:
            return self._finish(job)
        self._progress.show(f"{progress}. Esc stops")
        return {"RUNNING_MODAL"}

    def cancel(self, _context: Context) -> None:
        if self._job in _running:
            _running.pop(self._job).close()

    def _planned(self, context: Context) -> "Bake | None":
        """Returns the job, unless there is nothing to bake."""
        from ..bake.from_settings import plan_of_panel, tasks_of_active_probe
        from ..bake.job import Bake
        from ..bake.level.plan import Plan

        settings = settings_of(context).bake
        if self.for_probe:
            tasks = tasks_of_active_probe(settings, context)
            plan = Plan([task.overwriting() for task in tasks] if self.overwrite else tasks)
        else:
            plan = plan_of_panel(settings, context, self.overwrite, self.changed)
        return Bake(*plan) if plan.tasks or plan.level else None

    def _finish(self, job: "Bake") -> OperatorResult:
        done = [_NOTHING_TO_DO]
        for last in job.tasks[-1:]:
            if settings_of(last.options.scene).bake.show_result and not self.for_probe:
                layout = None if last.output.is_container else last.output.layout
                show_bake_as_sky(last.options.scene, last.paths[0], last.export.target, layout)
            count = "the cubemap" if len(job.tasks) == 1 else f"{len(job.tasks)} cubemaps"
            done = [f"Baked {count} into {last.output.folder}", *job.notes]
        if job.level:
            done.append(f"The level is in {job.level.export.folder}")
        job.close()
        return report_all(self, ". ".join(done), job.warnings)

    def _show(self, saved: list["BakeTask"]) -> None:
        for task in saved:
            probe = task.options.viewpoint
            is_own = task.options.hide_viewpoint and not task.options.is_orphaned
            if isinstance(probe, bpy.types.Object) and is_own:
                own = settings_of(probe)
                # An 8-bit export must not take the place of light that the viewport reflects.
                if task.output.is_float or not own.use_bake:
                    own.baked_file = stored_path(task.paths[0])
                    own.baked_target = task.export.target
                own.use_bake |= self.for_probe
        show_anew([path for task in saved for path in task.paths])


class CUBEMAP_STUDIO_OT_bake_to_folder(Operator, label="Save Here"):
    """Choose the folder for the files, then write them"""

    bl_options = {"INTERNAL"}

    directory = text(subtype="DIR_PATH", options={"HIDDEN"})
    filename = text(subtype="FILE_NAME", options={"HIDDEN", "SKIP_SAVE"})
    filter_folder = flag(default=True, options={"HIDDEN"})
    for_probe = hidden_flag()
    changed = hidden_flag()
    for_sky = hidden_flag()

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        settings = settings_of(context).bake
        self.filename = settings.name_of_sky if self.for_sky else settings.name
        required(context.window_manager).fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Context) -> OperatorResult:
        settings = settings_of(context).bake
        settings.folder = stored_path(self.directory)
        if self.filename not in ("", settings.name_of_sky if self.for_sky else settings.name):
            settings.name = self.filename
        if self.for_sky:
            own_operators().export_sky("INVOKE_DEFAULT", at_once=True)
        else:
            own_operators().bake("INVOKE_DEFAULT", for_probe=self.for_probe, changed=self.changed)
        return {"FINISHED"}


class CUBEMAP_STUDIO_OT_bake_as_shown(Operator, label="Bake What the Viewport Shows?"):
    """Ask whether the bake is to look as the viewport does, then bake"""

    bl_options = {"INTERNAL"}

    as_shown = one_time_flag("Use the viewport's sky, mirrors and glass", default=True)
    for_probe = hidden_flag()
    changed = hidden_flag()

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        required(context.window_manager).invoke_props_dialog(self, width=340, confirm_text="Bake")
        return {"RUNNING_MODAL"}

    def draw(self, context: Context) -> None:
        from ..scene.sky.choice import name_of_sky

        layout, world = required(self.layout), required(context.scene).world
        shown = name_of_sky(settings_of(context), world)
        layout.label(text=f"The viewport shows {shown}.", translate=False)
        theirs = f'the World "{world.name}"' if world else "no World"
        layout.label(text=f"Renders show {theirs}.", translate=False)
        layout.prop(self, "as_shown")
        layout.label(text="Change this later with Baking > As in Viewport.")

    def run(self, context: Context) -> OperatorResult:
        settings_of(context).bake.as_shown = self.as_shown
        own_operators().bake("INVOKE_DEFAULT", for_probe=self.for_probe, changed=self.changed)
        return {"FINISHED"}


def _has_to_ask_about_viewport(context: Context) -> bool:
    from ..bake.from_settings import options_of_panel
    from ..bake.warnings import differs_from_viewport

    panel = settings_of(context).bake
    is_answered = panel.is_property_set("as_shown") or panel.with_scene
    return not is_answered and differs_from_viewport(options_of_panel(panel, context))
