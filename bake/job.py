"""A bake from start to end, in steps that a window can run between redraws."""

import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from datetime import timedelta
from functools import partial
from pathlib import Path

import bpy

from ..blender_types import required
from ..cubemap import CubemapError
from ..cubemap.arrays import Floats
from ..drawing.device import context as gpu_context
from ..files.exporting.plan import ExportPlan, Part
from ..files.staging import check_free
from ..scene.rendered import RenderedScene, rendered_scene
from ..scene.rendering import render
from ..scene.temporary import temporary_blocks
from ..scene.timeline import frame_kept, go_to, poses_kept
from .inputs import BakeInputs
from .journal import Journal
from .level.kit import LevelKit
from .postprocess import Finishing, save_render
from .probe_states import SceneState, has_state, receipt_of
from .renderers.as_shown import as_it_is_baked
from .renderers.blender import showing, start_render
from .renderers.preview import Preview
from .renderers.scene_copy import add_cameras, copy_scene, face_paths, read_faces
from .renderers.setup import EEVEE, PREVIEW, WORKBENCH, engine_of
from .survey import Survey
from .tasks import BakeTask
from .warnings import cause_of_seams, idle_choices, scene_warnings


class Bake:
    """While tasks are `pending`: `render`, wait, `save`. Then `finishing`. Always `close`."""

    def __init__(self, tasks: Sequence[BakeTask], level: LevelKit | None = None) -> None:
        self.tasks, self.level = tasks, level
        self.pending: list[BakeTask] = []
        self.saved: list[BakeTask] = []
        self.notes: list[str] = []
        self.warnings: list[str] = []
        options = tasks[0].options if tasks else required(level).options
        self._previewed: Floats | None = None
        self._preview: tuple[RenderedScene, Preview] | None = None
        self._surveyed: tuple[int, Survey] | None = None
        # What is to be said of the scene, and the inputs of each probe by its first file.
        self._of_scene: list[str] = []
        self._digests: dict[Path, str] = {}
        # What lasts for one map, and what lasts for the whole job.
        self._cleanup = ExitStack()
        needs_gpu = tasks and engine_of(options) in (EEVEE, WORKBENCH, PREVIEW)
        if needs_gpu and not gpu_context.is_available():
            raise CubemapError("There is no OpenGL, Vulkan or Metal here: only Cycles can bake")
        inputs = BakeInputs.of(options, tasks)
        parts = [task.part for task in tasks] + ([Part("the level", level.paths)] if level else [])
        with ExitStack() as held:
            # The journal decides below which files may be replaced.
            self._writing = held.enter_context(ExportPlan(parts, True, inputs.files).reserved())
            self.written = self._writing.written
            if tasks:
                self._journal = Journal(tasks, inputs, self._writing)
                self.pending = self._unfinished()
            self._guard_files()
            held.enter_context(poses_kept())
            held.enter_context(frame_kept(options.scene))
            self._held = held.pop_all()
        self._start = time.monotonic()

    def _unfinished(self) -> list[BakeTask]:
        """Returns the tasks that are left to do, and notes what becomes of a stopped job's maps."""
        journal = self._journal
        pending = [
            task.overwriting() if journal.is_outdated(task) else task
            for task in self.tasks
            if not journal.is_finished(task)
        ]
        if kept := len(self.tasks) - len(pending):
            self.notes.append(f"Resumed: {kept} of {len(self.tasks)} maps were finished")
        if outdated := sum(map(journal.is_outdated, pending)):
            self.notes.append(
                f"Started afresh: a stopped bake had left {outdated} of {len(self.tasks)} maps, "
                "and the scene or its files may have changed since"
            )
        if replaced := [path for task in pending for path in task.paths if path.exists()]:
            self.notes.append(f"Replaced {len(replaced)} files, such as {replaced[0]}")
        return pending

    def _guard_files(self) -> None:
        """Raises if any file is in the way, and lets the job replace no others than it may."""
        groups = [(task.paths, task.export.overwrite) for task in self.pending]
        groups += [(self.level.paths, self.level.export.overwrite)] if self.level else []
        allowed = (paths if own is True else own or () for paths, own in groups)
        self._writing.overwrite = frozenset[Path]().union(*allowed)
        check_free([path for paths, _ in groups for path in paths], self._writing.overwrite)

    def run(self, on_progress: Callable[[str], None] | None = None) -> "Bake":
        """Runs all of the steps, without a window. Returns itself, for its files and warnings."""
        with closing(self):
            while self.pending:
                if on_progress and len(self.tasks) > 1:
                    on_progress(self.progress)
                self.render()
                self.save()
            for step in self.finishing():
                if on_progress and step.endswith("left"):
                    on_progress(step)
        return self

    def render(self, window: bpy.types.Window | None = None) -> None:
        """In a `window`, starts a job that shows its progress and that Esc stops. Else waits."""
        task = self.pending[0]
        if task.options.is_orphaned:
            raise CubemapError(f"The object to bake from was deleted: {task.paths[0]}")
        go_to(task.options.scene, task.frame)
        survey = self._survey(task)
        options = survey.fitted(task.options)
        self._finishing = Finishing.of(options)
        if self._preview:
            with as_it_is_baked(options, [survey], []):
                self._previewed = self._preview[1].faces(options)
            self._warn(self._preview[1].warnings)
            return
        scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._scratch = Path(self._cleanup.enter_context(scratch))
        created = self._cleanup.enter_context(temporary_blocks())
        copy = copy_scene(options, self._scratch, created)
        created += add_cameras(copy, options, options.position())
        self._cleanup.enter_context(as_it_is_baked(options, [survey], [copy]))
        if window:
            self._cleanup.enter_context(showing(window, copy))
            start_render(copy)
        else:
            render(copy)

    def _survey(self, task: BakeTask) -> Survey:
        """Reads the scene, once for each frame."""
        if self._surveyed and self._surveyed[0] == task.frame:
            return self._surveyed[1]
        options = task.options
        with ExitStack() as cleanup:
            reading = rendered_scene(options.scene, options.view_layer)
            if options.engine == PREVIEW and not self._preview:
                rendered = self._held.enter_context(reading)
                self._preview = rendered, Preview(rendered)
            rendered = self._preview[0] if self._preview else cleanup.enter_context(reading)
            rendered.evaluate()
            if has_state(task):
                state = SceneState(rendered, options)
                survey, alive = state.survey, filter(has_state, self.pending)
                self._digests = {own.paths[0]: state.digest(own) for own in alive}
            else:
                survey = Survey.of(rendered)
            if not self._surveyed:
                self._of_scene = list(scene_warnings(survey.fitted(options), rendered, survey))
        self._surveyed = task.frame, survey
        return survey

    @property
    def was_stopped(self) -> bool:
        """Whether the last render ended without its faces."""
        return self._previewed is None and len(face_paths(self._scratch)) < 6

    def save(self) -> None:
        task = self.pending[0]
        options, faces = task.options, self._previewed
        if self.was_stopped:
            raise CubemapError(f"The render stopped early, without writing: {task.paths[0]}")
        faces = read_faces(self._scratch, options.transparent) if faces is None else faces
        look, output = options.scene if options.use_look else None, task.output_at_this_frame()
        cause = partial(cause_of_seams, options, required(self._surveyed)[1])
        warnings = save_render(faces, self._finishing, output, look, self._writing, cause)
        warnings = [] if options.own_probe else warnings  # The user has no say in those.
        self._end_map()
        if digest := self._digests.get(task.paths[0]):
            receipt_of(task).renew(self._writing, digest, task.paths)
        if not self.saved:  # Last, as the status bar shows only the last.
            warnings += [*idle_choices(task), *self._of_scene]
        self._warn(warnings)
        self.saved.append(self.pending.pop(0))
        if self.pending:
            self._journal.add(task)
        else:
            self._journal.remove()

    def finishing(self) -> Iterator[str]:
        """Writes the level, if the job has one, in steps. Each says how far it has come."""
        if self.level:
            steps = self._held.enter_context(closing(self.level.write(self._writing)))
            self._warn((yield from steps))

    def _warn(self, warnings: list[str]) -> None:
        self.warnings += [warning for warning in warnings if warning not in self.warnings]

    def _end_map(self) -> None:
        self._previewed = None
        self._cleanup.close()

    def close(self) -> None:
        """Stops any render, puts the user's scene back and lets other writers at the files."""
        with self._held:
            self._end_map()

    @property
    def progress(self) -> str:
        text = f"Baking map {len(self.tasks) - len(self.pending) + 1} of {len(self.tasks)}"
        if not self.saved:
            return text
        done, left = (sum(m.options.size**2 for m in tasks) for tasks in (self.saved, self.pending))
        seconds = (time.monotonic() - self._start) * left / done
        return f"{text}, {timedelta(seconds=round(seconds))} left"
