"""What a bake of all probes comes to: which of them to render, and the kit that joins them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...cubemap import CubemapError
from ...cubemap.targets import TARGETS
from ...files.exporting.options import ExportOptions
from ...files.kits.levels import LEVEL_KITS
from ...settings import settings_of
from ..options import BakeOptions
from ..probe_states import changed
from ..tasks import BakeTask, enabled_probes, probe_of, tasks_of_any_probes
from .kit import LevelKit


class Plan(NamedTuple):
    tasks: Sequence[BakeTask]
    level: LevelKit | None = None


def plan_for_probes(
    options: BakeOptions, export: ExportOptions, only_changed: bool, with_scene: bool
) -> Plan:
    if (only_changed or with_scene) and options.frames is not None:
        raise CubemapError("Bake Changed and With Scene are for one frame, not for an animation")
    if with_scene and export.target not in LEVEL_KITS:
        others = ", ".join(TARGETS[key].label for key in LEVEL_KITS)
        raise CubemapError(f"With Scene is for {others}; not for {TARGETS[export.target].label}")
    options, export = for_scene(options, export) if with_scene else (options, export)
    probes = tasks_of_any_probes(enabled_probes(options), options, export)
    tasks = [task for task in probes if not settings_of(probe_of(task)).bake_lock]
    if not (tasks or with_scene):
        raise CubemapError("There is no probe to bake, or each one is locked")
    tasks = changed(tasks) if only_changed else tasks
    is_level = export.kit and export.target in LEVEL_KITS and not options.transparent
    if not is_level or options.frames is not None:
        return Plan(tasks)
    level = LevelKit.of(options, export, probes, with_scene)
    return Plan(tasks, level.replacing_its_own() if only_changed else level)


def for_scene(options: BakeOptions, export: ExportOptions) -> tuple[BakeOptions, ExportOptions]:
    """With its scene a level is a kit, and looks as the viewport does."""
    return replace(options, as_shown=True, transparent=False), replace(export, kit=True)
