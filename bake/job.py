"""A bake from start to end, in steps that a window can run between redraws."""

import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import bpy

from ..cubemap import Cubemap, CubemapError
from ..files.export import Output, export
from .engines import PREVIEW
from .look import with_look
from .preview import preview_faces
from .request import Request
from .stage import face_paths, read_faces, stage_for


class Bake:
    """While maps are `pending`: `render`, wait for Blender, `save`. Always `close`."""

    def __init__(self, request: Request, output: Output) -> None:
        if request.clip_start >= request.clip_end:
            raise CubemapError("The clipping must start nearer than it ends")
        self.request, self.output = request, output
        self.pending = list(outputs_by_frame(request, output).items())
        self.written: list[Path] = []
        self.warnings: list[str] = []
        self._previewed: Cubemap | None = None
        for _, each in self.pending:
            each.check()
        with ExitStack() as cleanup:
            self._scratch = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
            self._stage = cleanup.enter_context(stage_for(request, self._scratch))
            self.close = cleanup.pop_all().close

    def render(self, wait: bool) -> None:
        """Without `wait`, starts a job that shows its progress and that Esc stops."""
        self._stage.frame_current = self.pending[0][0]
        if self.request.engine == PREVIEW:
            self._previewed = preview_faces(self.request, self.pending[0][0])
            return
        for path in face_paths(self._scratch):
            path.unlink(missing_ok=True)
        view = bpy.context.preferences.view
        display_type, was_dirty = view.render_display_type, bpy.context.preferences.is_dirty
        view.render_display_type = "NONE"  # No render window for six views nobody asked to see.
        try:
            how = "EXEC_DEFAULT" if wait else "INVOKE_DEFAULT"
            bpy.ops.render.render(how, write_still=True, scene=self._stage.name)
        except RuntimeError as error:
            cause = " ".join(str(error).removeprefix("Error: ").split())
            raise CubemapError(f"Blender could not render the scene: {cause}") from error
        finally:
            view.render_display_type = display_type
            bpy.context.preferences.is_dirty = was_dirty

    @property
    def was_stopped(self) -> bool:
        """Whether the last render ended without its faces."""
        return not (self._previewed or all(path.exists() for path in face_paths(self._scratch)))

    def save(self) -> None:
        _, output = self.pending.pop(0)
        if self.was_stopped:
            raise CubemapError(f"The render stopped early, so nothing was written: {output.folder}")
        cubemap = self._previewed or read_faces(self._scratch)
        if self.request.use_look and not output.is_float:
            cubemap = with_look(cubemap, self._stage, self._scratch)
        self.warnings += export(cubemap, output)
        self.written += output.paths


def outputs_by_frame(request: Request, output: Output) -> dict[int, Output]:
    if request.frames is None:
        return {request.scene.frame_current: output}
    return {frame: replace(output, name=f"{output.name}_{frame:04d}") for frame in request.frames}


def bake(request: Request, output: Output) -> Bake:
    """Runs a whole bake, and returns it for its `written` files and its `warnings`."""
    job = Bake(request, output)
    try:
        while job.pending:
            job.render(wait=True)
            job.save()
    finally:
        job.close()
    return job
