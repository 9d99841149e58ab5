"""What a job of several maps has finished, kept beside them until it has finished them all."""

import json
from collections.abc import Sequence
from pathlib import Path

import bpy

from ..files.exporting.plan import Writing
from ..scene.dependencies import is_model
from ..scene.fingerprints import Fingerprints, digest_of, digest_of_files
from .inputs import BakeInputs
from .tasks import BakeTask

_PREFIX = ".cubemap-unfinished-"
_LARGEST_FILE = 1 << 24


class Journal:
    """A stopped job goes on only with the same settings, the same scene and the same files."""

    def __init__(self, tasks: Sequence[BakeTask], inputs: BakeInputs, writing: Writing) -> None:
        self._tasks, self._writing = tasks, writing
        digest = digest_of(map(_name_of, tasks))[:12]
        self._path = tasks[0].output.folder / f"{_PREFIX}{digest}.json"
        # The maps that need no baking, and those that this job made from other or unknown inputs.
        self._finished: set[str] = set()
        self._outdated: set[str] = set()
        self._sources = {self._path}
        if len(tasks) == 1:
            return
        self._identity = _identity_of(tasks, inputs)
        for name in (name for name in writing.reservation.found if name.startswith(_PREFIX)):
            self._read(self._path.with_name(name))

    def is_finished(self, task: BakeTask) -> bool:
        return _name_of(task) in self._finished

    def is_outdated(self, task: BakeTask) -> bool:
        return _name_of(task) in self._outdated

    def add(self, task: BakeTask) -> None:
        self._finished.add(_name_of(task))
        self._outdated.discard(_name_of(task))
        maps = {"finished": sorted(self._finished), "outdated": sorted(self._outdated)}
        self._writing.note(self._path, json.dumps({"format": 3, **self._identity, **maps}))
        self.remove(but=self._path)

    def remove(self, but: Path | None = None) -> None:
        for path in self._sources - {but}:
            path.unlink(missing_ok=True)

    def _read(self, path: Path) -> None:
        """Takes over a journal's maps, if it is this job's. Earlier formats cannot prove inputs."""
        try:
            status = path.stat()
            content = json.loads(path.read_bytes()) if status.st_size < _LARGEST_FILE else {}
            finished, outdated = set(content["finished"]), set(content.get("outdated", ()))
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return
        listed = [task for task in self._tasks if _name_of(task) in finished | outdated]
        is_earlier = content.get("format") in (1, 2) and len(listed) == len(finished | outdated)
        if not (is_earlier or content.get("job") == self._identity["job"]):
            return
        self._sources.add(path)
        is_proven = not is_earlier and content.get("inputs") == self._identity["inputs"]
        for task in listed:
            times = [path.stat().st_mtime_ns for path in task.least_paths if path.is_file()]
            if max(times, default=0) > status.st_mtime_ns:
                continue  # Something else has written there since.
            is_whole = len(times) == len(task.least_paths) and _name_of(task) in finished
            (self._finished if is_proven and is_whole else self._outdated).add(_name_of(task))


def _name_of(task: BakeTask) -> str:
    return task.output.paths[0].name


def _identity_of(tasks: Sequence[BakeTask], inputs: BakeInputs) -> dict[str, str]:
    """Returns a digest of what the job is asked to do, and one of all that it reads."""
    blocks = sorted(map(Fingerprints().of_block, inputs.blocks))
    asked = ((task.settings, task.frame) for task in tasks)
    models = {path.absolute() for path in tasks[0].options.model_files if is_model(path)}
    return {
        "job": digest_of([bpy.data.filepath or sorted(models), *asked]),
        "inputs": digest_of([digest_of_files(inputs.files), *blocks]),
    }
