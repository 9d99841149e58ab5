"""Whether a probe's bake still shows its scene. A hidden file beside the bake keeps the answer."""

import json
from collections.abc import Sequence
from contextlib import suppress
from enum import Enum
from functools import cache
from pathlib import Path
from typing import cast

import bpy
import numpy as np

from ..drawing.environment import skies
from ..drawing.offscreen.sources import hidden_from_renders
from ..files.staging import Reservation
from ..scene.dependencies import Dependencies, files_of_blocks
from ..scene.fingerprints import digest_of, digest_of_block, digest_of_files
from ..settings import settings_of
from ..settings.object import is_placed_probe
from .options import is_probe
from .tasks import BakeTask

_LARGEST_RECORD = 1 << 10


class State(Enum):
    NOT_BAKED = "Not baked"
    OUT_OF_DATE = "Out of date"
    CURRENT = "Current"


class ProbeStates:
    """Compares the bakes of some tasks with the scene as it is at this moment."""

    def __init__(self, tasks: Sequence[BakeTask]) -> None:
        self._options = options = tasks[0].options
        self._dependencies = Dependencies()
        self._digest_of_block = cache(digest_of_block)
        self._digest_of = cache(self._digest_with_dependencies)
        hidden, depsgraph = hidden_from_renders(options.scene), options.depsgraph()
        objects = (each for each in options.view_layer.objects if each.session_uid not in hidden)
        shown = sorted(filter(_can_be_seen, objects), key=lambda each: each.name_full)
        self._objects = {each: each.evaluated_get(depsgraph) for each in shown}
        self._boxes = np.array([*map(_box_of, self._objects.values())]).reshape(-1, 2, 3)
        self._surroundings = self._digest_of_surroundings()

    def of(self, task: BakeTask) -> State:
        if not all(path.is_file() for path in task.paths):
            return State.NOT_BAKED
        with suppress(OSError, ValueError, RecursionError), _record_path(task).open("rb") as file:
            if json.loads(file.read(_LARGEST_RECORD)) == _record(task, self.digest(task)):
                return State.CURRENT
        return State.OUT_OF_DATE

    def digest(self, task: BakeTask) -> str:
        """Covers the task, the sky, all lamps, and the objects within the probe's clipping."""
        options = task.options
        probe, position = cast(bpy.types.Object, options.viewpoint), options.position()
        reach = options.clip_end
        if is_placed_probe(probe):
            reach = cast(bpy.types.LightProbeSphere, probe.data).clip_end
        gaps = np.maximum(self._boxes[:, 0] - position, position - self._boxes[:, 1]).max(axis=1)
        seen = (
            (np.array(evaluated.matrix_world).round(5).tolist(), self._digest_of(obj))
            for (obj, evaluated), gap in zip(self._objects.items(), gaps, strict=True)
            if gap < reach and obj not in options.left_out
        )
        own = task.settings, np.round(position, 5).tolist(), options.clip
        return digest_of([own, self._surroundings, *seen])

    def _digest_with_dependencies(self, root: bpy.types.ID) -> str:
        blocks = self._dependencies.of(root, without=self._options.scene)
        files = digest_of_files(files_of_blocks(blocks))
        return digest_of([files, *sorted(map(self._digest_of_block, blocks))])

    def _digest_of_surroundings(self) -> str:
        scene = self._options.scene
        parts = getattr(scene, "cycles", None), scene.eevee, scene.view_settings, settings_of(scene)
        return digest_of(
            [
                scene.render.engine,
                scene.world and self._digest_of(scene.world),
                digest_of_files(skies.files_of(skies.SkySource.of(scene))),
                digest_of_files(self._options.model_files),
                *map(digest_of_block, filter(None, parts)),
            ]
        )


def has_state(task: BakeTask) -> bool:
    """Whether a task is the still bake of a probe."""
    options, probe = task.options, task.options.viewpoint
    is_object = isinstance(probe, bpy.types.Object) and not options.is_orphaned
    return is_object and options.frames is None and is_probe(cast(bpy.types.Object, probe))


def changed(tasks: Sequence[BakeTask]) -> list[BakeTask]:
    """Returns the tasks that are not current. Each may replace what it is known to have written."""
    states = ProbeStates(tasks) if tasks else None
    stale = (task for task in tasks if states and states.of(task) is not State.CURRENT)
    return [task.overwriting() if _record_path(task).is_file() else task for task in stale]


def write_record(task: BakeTask, digest: str, reservation: Reservation) -> None:
    with reservation.staged([_record_path(task)], overwrite=True) as (temporary,):
        temporary.write_text(json.dumps(_record(task, digest)))


def _record(task: BakeTask, digest: str) -> dict[str, object]:
    """The files' sizes and the first one's start tell whether something else has replaced them."""
    with task.paths[0].open("rb") as file:
        files = digest_of([file.read(1 << 20), [path.stat().st_size for path in task.output.paths]])
    return {"format": 1, "inputs": digest, "files": files}


def _record_path(task: BakeTask) -> Path:
    return task.output.folder / f".probe-state-{digest_of([task.paths[0].name])}.json"


def _can_be_seen(obj: bpy.types.Object) -> bool:
    return obj.is_instancer or obj.type not in ("EMPTY", "CAMERA", "LIGHT_PROBE", "SPEAKER")


def _box_of(obj: bpy.types.Object) -> np.ndarray:
    """Returns an endless box for what reaches beyond its own: lamps and instancers."""
    if obj.type == "LIGHT" or obj.is_instancer or obj.particle_systems or not obj.is_evaluated:
        return np.array([3 * [-np.inf], 3 * [np.inf]])
    matrix = np.array(obj.matrix_world)
    corners = np.array(obj.bound_box) @ matrix[:3, :3].T + matrix[:3, 3]
    return np.array([corners.min(axis=0), corners.max(axis=0)])
