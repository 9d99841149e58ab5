"""A bake from start to end, in steps that a window can run between redraws."""

import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

import bpy

from ..cubemap import CubemapError
from ..cubemap.arrays import Floats
from ..drawing.device import context as gpu_context
from ..drawing.offscreen.sources import Source, as_rendered
from ..files.staging import check_free, reserved
from ..scene.timeline import frame_kept, go_to
from .inputs import BakeInputs
from .journal import Journal
from .postprocess import Finishing, save_render
from .probe_states import ProbeStates, has_state, write_record
from .renderers.as_shown import shown_as_in_viewport
from .renderers.blender import render_copy, showing
from .renderers.preview import preview_faces
from .renderers.scene_copy import face_paths, read_faces, scene_copy
from .renderers.setup import PREVIEW, needs_gpu
from .tasks import BakeTask
from .warnings import idle_choices, scene_warnings


class Bake:
    """While tasks are `pending`: `render`, wait for Blender, `save`. Always `close`."""

    def __init__(self, tasks: Sequence[BakeTask]) -> None:
        self.tasks = tasks
        self.saved: list[BakeTask] = []
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._previewed: Floats | None = None
        self._source: Source | None = None
        # What lasts for one map, and what lasts for the whole job.
        self._cleanup = ExitStack()
        self._held = ExitStack()
        for task in tasks:
            task.output.check_choices(task.options.size)
        if needs_gpu(tasks[0].options) and not gpu_context.is_available():
            raise CubemapError("There is no OpenGL, Vulkan or Metal here: only Cycles can bake")
        inputs = BakeInputs.of(tasks)
        paths = [path for task in tasks for path in task.paths]
        with ExitStack() as held:
            # The journal decides below which maps may be replaced.
            self._reservation = held.enter_context(reserved(paths, True, inputs.files))
            self._journal = Journal(tasks, inputs, self._reservation)
            self.pending = self._unfinished()
            held.enter_context(frame_kept(tasks[0].options.scene))
            self._held = held.pop_all()
        of_probes = [task for task in self.pending if has_state(task)]
        states = ProbeStates(of_probes) if of_probes else None
        # By the first file of each probe's bake.
        self._digests = {task.paths[0]: states.digest(task) for task in of_probes if states}
        self._start = time.monotonic()

    def _unfinished(self) -> list[BakeTask]:
        """Returns the tasks that are left to do, and notes what becomes of a stopped job's maps."""
        journal = self._journal
        pending = [
            task.overwriting() if journal.is_outdated(task) else task
            for task in self.tasks
            if not journal.is_finished(task)
        ]
        for task in pending:
            check_free(task.paths, task.output.overwrite)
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

    def run(self, on_progress: Callable[[str], None] | None = None) -> None:
        """Runs all of the steps, without a window."""
        try:
            while self.pending:
                if on_progress and len(self.tasks) > 1:
                    on_progress(self.progress)
                self.render()
                self.save()
        finally:
            self.close()

    def render(self, window: bpy.types.Window | None = None) -> None:
        """In a `window`, starts a job that shows its progress and that Esc stops. Else waits."""
        task = self.pending[0]
        if task.options.is_orphaned:
            raise CubemapError(f"The object to bake from was deleted: {task.paths[0]}")
        # Blender renders any scene at the frame of the one that is open.
        go_to(task.options.scene, task.frame)
        self._finishing = Finishing.of(task.options)
        if task.options.engine == PREVIEW:
            if self._source is None:
                source = as_rendered(task.options.scene, task.options.view_layer)
                self._source = self._held.enter_context(source)
            cubemap, warnings = preview_faces(task.options, self._source)
            self._previewed = cubemap.faces
            self._warn(warnings)
            return
        self._scratch = Path(
            self._cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        )
        copy = self._cleanup.enter_context(scene_copy(task.options, self._scratch))
        if task.options.as_shown:
            self._cleanup.enter_context(shown_as_in_viewport(task.options, [copy]))
        if window:
            self._cleanup.enter_context(showing(window, copy))
        render_copy(copy, waits=window is None)

    @property
    def was_stopped(self) -> bool:
        """Whether the last render ended without its faces."""
        return self._previewed is None and not all(map(Path.exists, face_paths(self._scratch)))

    def save(self) -> None:
        task = self.pending[0]
        options = task.options
        if self.was_stopped:
            raise CubemapError(f"The render stopped early, without writing: {task.paths[0]}")
        faces = read_faces(self._scratch) if self._previewed is None else self._previewed
        look = options.scene if options.use_look else None
        output = task.output_at_this_frame()
        warnings = save_render(faces, self._finishing, output, look, self._reservation)
        self._end_map()
        if digest := self._digests.get(task.paths[0]):
            write_record(task, digest, self._reservation)
        if not (self.saved or options.is_orphaned):
            warnings += [
                *idle_choices(task),
                *scene_warnings(options),
            ]  # Last, as the status bar shows only the last.
        self._warn(warnings)
        self.saved.append(self.pending.pop(0))
        if self.pending:
            self._journal.add(task)
        else:
            self._journal.remove()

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
    def written(self) -> list[Path]:
        return [path for task in self.saved for path in task.paths]

    @property
    def progress(self) -> str:
        text = f"Baking map {len(self.tasks) - len(self.pending) + 1} of {len(self.tasks)}"
        if not self.saved:
            return text
        done, left = (sum(m.options.size**2 for m in tasks) for tasks in (self.saved, self.pending))
        seconds = (time.monotonic() - self._start) * left / done
        return f"{text}, {timedelta(seconds=round(seconds))} left"


def bake(tasks: Sequence[BakeTask], on_progress: Callable[[str], None] | None = None) -> Bake:
    """Runs a whole bake, and returns it for its `written` files and its `warnings`."""
    job = Bake(tasks)
    job.run(on_progress)
    return job
