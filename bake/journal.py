"""What a job of several maps has finished, kept beside them until it has finished them all."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path

import bpy

from ..files.exporting.options import ExportOptions
from ..files.staging import staged
from .options import BakeOptions
from .tasks import BakeTask

_FORMAT_1_OPTIONS = (
    "scene view_layer viewpoint hide_viewpoint engine size samples clip_start clip_end use_look "
    "overlap excluded frames"
)
_FORMAT_1_EXPORT = "folder name target layout format overwrite encoding zstandard dither prefilter"


class Journal:
    """Only the same tasks, with the same settings and from the same saved file, find it again."""

    def __init__(self, tasks: Sequence[BakeTask]) -> None:
        blend = Path(bpy.data.filepath)
        job = [str(blend), blend.is_file() and blend.stat().st_mtime_ns, *map(_described, tasks)]
        digest = hashlib.sha256(repr(job).encode(errors="replace")).hexdigest()[:12]
        self._path = tasks[0].output.folder / f".cubemap-unfinished-{digest}.json"
        self._finished: set[str] = set()
        with suppress(OSError, ValueError, LookupError, TypeError):  # Then nothing is finished.
            self._finished = set(json.loads(self._path.read_text(encoding="utf-8"))["finished"])
        # Unsaved edits may be the very reason to bake again.
        if tasks[0].output.overwrite and bpy.data.is_dirty and not bpy.app.background:
            self._finished.clear()

    def has(self, task: BakeTask) -> bool:
        return task.paths[0].name in self._finished

    def add(self, task: BakeTask) -> None:
        self._finished.add(task.paths[0].name)
        with staged([self._path], overwrite=True) as (stand_in,):
            stand_in.write_text(json.dumps({"format": 1, "finished": sorted(self._finished)}))

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)


def _described(task: BakeTask) -> str:
    """The text that identifies a task. It is part of format 1, and so must not change."""
    options = _fields_of(replace(task.options, excluded=frozenset()), _FORMAT_1_OPTIONS)
    export = _fields_of(replace(task.export, overwrite=False), _FORMAT_1_EXPORT)
    excluded = sorted(obj.name_full for obj in task.options.excluded)
    return f"(Request({options}), {excluded!r}, Output({export}), {task.frame})"


def _fields_of(options: BakeOptions | ExportOptions, always: str) -> str:
    """Lists the fields that format 1 had, and any later one that differs from its default."""
    changed = (
        each.name
        for each in fields(options)
        if each.repr and getattr(options, each.name) != each.default
    )
    names = dict.fromkeys([*always.split(), *changed])
    return ", ".join(f"{name}={getattr(options, name)!r}" for name in names)
