"""A bake from start to end, in steps that a window can run between redraws."""

import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

import bpy

from ..cubemap import CubemapError
from ..cubemap.faces import Floats
from ..drawing import backend
from .engines import PREVIEW, is_eevee, needs_gpu
from .journal import Journal
from .pitfalls import pitfalls
from .plan import Map
from .preview import preview_faces
from .saving import save_render
from .stage import at_frame, face_paths, margin_of, read_faces, stage_for


class Bake:
    """While maps are `pending`: `render`, wait for Blender, `save`. Always `close`."""

    def __init__(self, maps: Sequence[Map]) -> None:
        self.maps, self._journal = maps, Journal(maps)
        kept = [
            each for each in maps if self._journal.has(each) and all(map(Path.exists, each.paths))
        ]
        self.pending = [each for each in maps if each not in kept]
        self.saved: list[Map] = []
        self.notes = [f"Resumed: {len(kept)} of {len(maps)} maps were finished"] * bool(kept)
        self.warnings: list[str] = []
        for each in self.pending:
            each.output.check(each.request.size)
        if replaced := [path for each in self.pending for path in each.paths if path.exists()]:
            self.notes.append(f"Replaced {len(replaced)} files, such as {replaced[0]}")
        if needs_gpu(maps[0].request) and not backend.is_available():
            raise CubemapError("There is no OpenGL, Vulkan or Metal here: only Cycles can bake")
        self._previewed: Floats | None = None
        self._cleanup, self._start = ExitStack(), time.monotonic()

    def run(self, on_progress: Callable[[str], None] | None = None) -> None:
        """All of the steps, without a window."""
        try:
            while self.pending:
                if on_progress and len(self.maps) > 1:
                    on_progress(self.progress)
                self.render()
                self.save()
        finally:
            self.close()

    def render(self, window: bpy.types.Window | None = None) -> None:
        """In a `window`, starts a job that shows its progress and that Esc stops. Else waits."""
        each = self.pending[0]
        if each.request.is_orphaned:
            raise CubemapError(f"The object to bake from was deleted: {each.paths[0]}")
        # Blender renders any scene at the frame of the one that is open.
        self._cleanup.enter_context(at_frame(each.request.scene, each.frame))
        if each.request.engine == PREVIEW:
            self._previewed = preview_faces(each.request).faces
            return
        self._scratch = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()))
        stage = self._cleanup.enter_context(stage_for(each.request, self._scratch))
        if window:
            self._cleanup.enter_context(_showing(window, stage))
        try:
            with _without_render_window():
                how = "INVOKE_DEFAULT" if window else "EXEC_DEFAULT"
                bpy.ops.render.render(how, write_still=True, scene=stage.name)
        except RuntimeError as error:
            cause = " ".join(str(error).removeprefix("Error: ").split())
            raise CubemapError(f"Blender could not render the scene: {cause}") from error

    @property
    def was_stopped(self) -> bool:
        """Whether the last render ended without its faces."""
        return self._previewed is None and not all(map(Path.exists, face_paths(self._scratch)))

    def save(self) -> None:
        each = self.pending[0]
        request = each.request
        if self.was_stopped:
            raise CubemapError(f"The render stopped early, without writing: {each.paths[0]}")
        faces = (
            read_faces(face_paths(self._scratch)) if self._previewed is None else self._previewed
        )
        look = request.scene if request.use_look else None
        warnings = save_render(faces, margin_of(request), each.output, look, is_eevee(request))
        self.close()  # Only now, since the look may be animated.
        if not (self.saved or request.is_orphaned):
            warnings += pitfalls(request)  # Last, as the status bar shows only the last.
        self.warnings += [warning for warning in warnings if warning not in self.warnings]
        self.saved.append(self.pending.pop(0))
        self._journal.add(each) if self.pending else self._journal.remove()

    def close(self) -> None:
        self._previewed = None
        self._cleanup.close()

    @property
    def written(self) -> list[Path]:
        return [path for each in self.saved for path in each.paths]

    @property
    def progress(self) -> str:
        text = f"Baking map {len(self.maps) - len(self.pending) + 1} of {len(self.maps)}"
        if not self.saved:
            return text
        done, left = (sum(m.request.size**2 for m in maps) for maps in (self.saved, self.pending))
        seconds = (time.monotonic() - self._start) * left / done
        return f"{text}, {timedelta(seconds=round(seconds))} left"


@contextmanager
def _showing(window: Any, stage: bpy.types.Scene) -> Iterator[None]:
    """Blender 4 frees the GPU context of a render whose scene no window shows, and then crashes."""
    scene, view_layer = window.scene, window.view_layer
    # The top bar can vanish when this name changes in width, and shows it red if it has no user.
    stage.name, stage.use_fake_user = scene.name + "\N{ZERO WIDTH SPACE}", True
    window.scene = stage
    try:
        yield
    finally:
        if window in bpy.context.window_manager.windows.values() and window.scene == stage:
            window.scene, window.view_layer = scene, view_layer


@contextmanager
def _without_render_window() -> Iterator[None]:
    preferences = bpy.context.preferences
    display_type, was_dirty = preferences.view.render_display_type, preferences.is_dirty
    preferences.view.render_display_type = "NONE"
    try:
        yield
    finally:
        preferences.view.render_display_type, preferences.is_dirty = display_type, was_dirty


def bake(maps: Sequence[Map], on_progress: Callable[[str], None] | None = None) -> Bake:
    """Runs a whole bake, and returns it for its `written` files and its `warnings`."""
    job = Bake(maps)
    job.run(on_progress)
    return job
