"""What a bake of all probes comes to: which of them to render, and the kit that joins them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, cast

import bpy

from ...cubemap import CubemapError
from ...cubemap.targets import TARGETS
from ...files.exporting.options import ExportOptions
from ...files.kits.levels import LEVEL_KITS
from ...settings import settings_of
from ..options import BakeOptions
from ..probe_states import changed
from ..tasks import BakeTask, tasks_of_any_probes
from .kit import LevelKit


class Plan(NamedTuple):
    tasks: Sequence[BakeTask]
    level: LevelKit | None = None
    # What is known before anything is rendered.
    warnings: Sequence[str] = ()

    @property
    def paths(self) -> list[Path]:
        of_level = self.level.paths if self.level else []
        return [path for task in self.tasks for path in task.paths] + of_level


def plan_for_probes(
    objects: Iterable[bpy.types.Object],
    options: BakeOptions,
    export: ExportOptions,
    only_changed: bool,
    with_scene: bool,
) -> Plan:
    """Raises what the level's files would, so that a long job fails before it starts."""
    if (only_changed or with_scene) and options.frames is not None:
        raise CubemapError("Bake Changed and With Scene are for one frame, not for an animation")
    if with_scene and export.target not in LEVEL_KITS:
        others = ", ".join(TARGETS[key].label for key in LEVEL_KITS)
        raise CubemapError(f"With Scene is for {others}; not for {TARGETS[export.target].label}")
    options, export = for_scene(options, export) if with_scene else (options, export)
    probes = tasks_of_any_probes(objects, options, export)
    tasks = [each for each in probes if not settings_of(probe_of(each)).bake_lock]
    if not (tasks or with_scene):
        raise CubemapError("There is no probe to bake, or each one is locked")
    if only_changed:
        stale = changed(tasks)
        was_baked = len(stale) < len(tasks) or any(task.export.overwrite for task in stale)
        tasks, export = stale, replace(export, overwrite=export.overwrite or was_baked)
    if not (export.kit and export.target in LEVEL_KITS and options.frames is None):
        return Plan(tasks)
    level = LevelKit(options, export, probes, with_scene)
    return Plan(tasks, level, level.check())


def for_scene(options: BakeOptions, export: ExportOptions) -> tuple[BakeOptions, ExportOptions]:
    """With its scene a level is a kit, and looks as the viewport does."""
    return replace(options, as_shown=True), replace(export, kit=True)


def probe_of(task: BakeTask) -> bpy.types.Object:
    return cast(bpy.types.Object, task.options.viewpoint)
