"""A bake from start to end, in steps that a window can run between redraws."""

import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from pathlib import Path

import bpy

from ..blender_types import required
from ..cubemap import CubemapError
from ..cubemap.arrays import Floats
from ..drawing.device import context as gpu_context
from ..drawing.offscreen.timeline import at_frame
from .journal import Journal
from .postprocess import save_render
from .renderers.preview import preview_faces
from .renderers.scene_copy import face_paths, margin_of, read_faces, scene_copy
from .renderers.setup import PREVIEW, is_eevee, needs_gpu
from .tasks import BakeTask
from .warnings import scene_warnings


class Bake:
    """While tasks are `pending`: `render`, wait for Blender, `save`. Always `close`."""

    def __init__(self, tasks: Sequence[BakeTask]) -> None:
        self.tasks, self._journal = tasks, Journal(tasks)
        kept = [
            task for task in tasks if self._journal.has(task) and all(map(Path.exists, task.paths))
        ]
        self.pending = [task for task in tasks if task not in kept]
        self.saved: list[BakeTask] = []
        self.notes: list[str] = []
        if kept:
            self.notes.append(f"Resumed: {len(kept)} of {len(tasks)} maps were finished")
        self.warnings: list[str] = []
        for task in self.pending:
            task.output.check(task.options.size)
        if replaced := [path for task in self.pending for path in task.paths if path.exists()]:
            self.notes.append(f"Replaced {len(replaced)} files, such as {replaced[0]}")
        if needs_gpu(tasks[0].options) and not gpu_context.is_available():
            raise CubemapError("There is no OpenGL, Vulkan or Metal here: only Cycles can bake")
        self._previewed: Floats | None = None
        self._cleanup, self._start = ExitStack(), time.monotonic()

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
        self._cleanup.enter_context(at_frame(task.options.scene, task.frame))
        if task.options.engine == PREVIEW:
            cubemap, warnings = preview_faces(task.options)
            self._previewed = cubemap.faces
            self._warn(warnings)
            return
        self._scratch = Path(
            self._cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        )
        copy = self._cleanup.enter_context(scene_copy(task.options, self._scratch))
        if window:
            self._cleanup.enter_context(_showing(window, copy))
        try:
            with _without_render_window():
                how = "INVOKE_DEFAULT" if window else "EXEC_DEFAULT"
                bpy.ops.render.render(how, write_still=True, scene=copy.name)
        except RuntimeError as error:
            cause = " ".join(str(error).removeprefix("Error: ").split())
            raise CubemapError(f"Blender could not render the scene: {cause}") from error

    @property
    def was_stopped(self) -> bool:
        """Whether the last render ended without its faces."""
        return self._previewed is None and not all(map(Path.exists, face_paths(self._scratch)))

    def save(self) -> None:
        task = self.pending[0]
        options = task.options
        if self.was_stopped:
            raise CubemapError(f"The render stopped early, without writing: {task.paths[0]}")
        faces = (
            read_faces(face_paths(self._scratch)) if self._previewed is None else self._previewed
        )
        look = options.scene if options.use_look else None
        warnings = save_render(faces, margin_of(options), task.output, look, is_eevee(options))
        self.close()  # Only now, since the look may be animated.
        if not (self.saved or options.is_orphaned):
            warnings += scene_warnings(options)  # Last, as the status bar shows only the last.
        self._warn(warnings)
        self.saved.append(self.pending.pop(0))
        if self.pending:
            self._journal.add(task)
        else:
            self._journal.remove()

    def _warn(self, warnings: list[str]) -> None:
        self.warnings += [warning for warning in warnings if warning not in self.warnings]

    def close(self) -> None:
        self._previewed = None
        self._cleanup.close()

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


@contextmanager
def _showing(window: bpy.types.Window, copy: bpy.types.Scene) -> Iterator[None]:
    """Blender 4 frees the GPU context of a render whose scene no window shows, and then crashes."""
    scene, view_layer = window.scene, window.view_layer
    # The top bar can vanish when this name changes in width, and shows it red if it has no user.
    copy.name, copy.use_fake_user = scene.name + "\N{ZERO WIDTH SPACE}", True
    window.scene = copy
    try:
        yield
    finally:
        if window in required(bpy.context.window_manager).windows.values() and window.scene == copy:
            window.scene, window.view_layer = scene, view_layer


@contextmanager
def _without_render_window() -> Iterator[None]:
    preferences = required(bpy.context.preferences)
    display_type, was_dirty = preferences.view.render_display_type, preferences.is_dirty
    preferences.view.render_display_type = "NONE"
    try:
        yield
    finally:
        preferences.view.render_display_type, preferences.is_dirty = display_type, was_dirty


def bake(tasks: Sequence[BakeTask], on_progress: Callable[[str], None] | None = None) -> Bake:
    """Runs a whole bake, and returns it for its `written` files and its `warnings`."""
    job = Bake(tasks)
    job.run(on_progress)
    return job
