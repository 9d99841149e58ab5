"""What a bake of all probes comes to: which of them to render, and the kit that joins them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...blender_types import required
from ...cubemap import CubemapError
from ...cubemap.limits import LARGEST_LIGHTMAP, SMALLEST_LIGHTMAP
from ...cubemap.targets import TARGETS
from ...files.exporting.options import ExportOptions
from ...files.kits.levels import LEVEL_KITS, LIGHTMAP_FORMATS
from ...scene.rendered import rendered_scene
from ...scene.rendering import check_cycles
from ...settings import settings_of
from ...settings.bake import BakeSettings
from ..options import BakeOptions
from ..probe_states import changed
from ..renderers.setup import PREVIEW
from ..tasks import BakeTask, enabled_probes, probe_of, tasks_of, tasks_of_probes
from .kit import LevelKit, level_sky_of, sky_of
from .model.export import check_exporter
from .own_probes import own_probes
from .scene_export import SceneChoices

# Of the probes that a level places itself. Godot takes only their mean light.
_MEAN_SIZE = 16
_MOST_SAMPLES = 16


class Plan(NamedTuple):
    tasks: Sequence[BakeTask]
    level: LevelKit | None = None


def scene_choices(panel: BakeSettings) -> SceneChoices:
    size = panel.lightmap_size and max(panel.lightmap_size, SMALLEST_LIGHTMAP)
    return SceneChoices(panel.lightmap, size)


def plan_for_probes(
    options: BakeOptions, export: ExportOptions, only_changed: bool, scene: SceneChoices | None
) -> Plan:
    if (only_changed or scene) and options.frames is not None:
        raise CubemapError("Bake Changed and Bake Level are for one frame, not for an animation")
    if scene:
        _check(export, scene)
        options, export = for_scene(options, export)
    is_level = export.kit and export.target in LEVEL_KITS and not options.transparent
    sky = sky_of(options, export) if is_level and options.frames is None else None
    if scene:
        options = replace(options, level_sky=level_sky_of(required(sky)))
    probes = tasks_of_probes(enabled_probes(options), options, export, locked_too=True)
    tasks = [task for task in probes if not settings_of(probe_of(task)).bake_lock]
    if not (tasks or scene):
        raise CubemapError("There is no probe to bake, or each one is locked")
    own = _own_tasks(options, export, probes) if scene else []
    tasks = changed(tasks + own) if only_changed else tasks + own
    if sky is None:
        return Plan(tasks)
    level = LevelKit(options, export, probes + own, scene, sky)
    return Plan(tasks, level.replacing_its_own() if only_changed else level)


def for_scene(options: BakeOptions, export: ExportOptions) -> tuple[BakeOptions, ExportOptions]:
    """With its scene a level is a kit, and looks as the viewport does."""
    return replace(options, as_shown=True, transparent=False), replace(export, kit=True)


def _check(export: ExportOptions, scene: SceneChoices) -> None:
    if export.target not in LIGHTMAP_FORMATS:
        others = ", ".join(TARGETS[key].label for key in LIGHTMAP_FORMATS)
        raise CubemapError(f"A level is for {others}; not for {TARGETS[export.target].label}")
    if scene.lightmap_size and not SMALLEST_LIGHTMAP <= scene.lightmap_size <= LARGEST_LIGHTMAP:
        raise CubemapError(f"A lightmap can be {SMALLEST_LIGHTMAP} to {LARGEST_LIGHTMAP} px wide")
    check_exporter()
    check_cycles()


def _own_tasks(
    options: BakeOptions, export: ExportOptions, placed: list[BakeTask]
) -> list[BakeTask]:
    """Returns the tasks for the probes that a level places by itself. They match its lightmap."""
    with rendered_scene(options.scene, options.view_layer) as rendered:
        rendered.evaluate()
        found = list(own_probes(rendered, [required(task.export.probe) for task in placed]))
    if options.engine != PREVIEW:
        samples = min(options.samples or required(options.scene.cycles).samples, _MOST_SAMPLES)
        options = replace(options, engine="cycles", samples=samples)
    options, tasks = replace(options, bloom=0, overlap=0.03), []
    for number, (place, detail, obj) in enumerate(found, 1):
        size = _MEAN_SIZE if export.target == "godot" else detail
        own = replace(options, viewpoint=tuple(place.position), own_probe=place)
        own = replace(own, size=min(options.size, size), excluded=frozenset(filter(None, [obj])))
        tasks += tasks_of(own, export.with_suffix(f"level_probe{number}"))
    return [replace(task, job_name=export.name) for task in tasks]
