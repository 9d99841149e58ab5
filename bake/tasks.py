"""Which cubemaps a job makes, and under what names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import cast

import bpy

from ..cubemap import CubemapError
from ..files.claims import folded
from ..files.exporting.options import ExportOptions
from ..files.exporting.output import Output
from ..settings import settings_of
from .options import BakeOptions, is_probe


@dataclass(frozen=True)
class BakeTask:
    """One cubemap of a job: what to render, at which frame, and into which files."""

    options: BakeOptions
    export: ExportOptions
    frame: int
    # What the names of all the job's maps begin with.
    job_name: str

    @cached_property
    def output(self) -> Output:
        return Output.of(self.export)

    @cached_property
    def paths(self) -> list[Path]:
        return self.output.all_paths(self.options.size)

    @property
    def settings(self) -> object:
        """All that it is asked to do, in a form whose `repr` is the same in each session."""
        excluded = sorted(obj.name_full for obj in self.options.excluded)
        options = replace(self.options, excluded=frozenset(), model_files=frozenset())
        options = replace(options, chosen=(), is_size_fixed=False)
        return options, excluded, replace(self.export, folder=Path(), overwrite=False), self.frame

    def output_at_this_frame(self) -> Output:
        """With the place that its probe has now."""
        if not self.export.probe or self.options.is_orphaned:
            return self.output
        return replace(self.output, probe=self.options.placement())

    def overwriting(self) -> "BakeTask":
        return replace(self, export=replace(self.export, overwrite=True))


def tasks_of(options: BakeOptions, export: ExportOptions) -> list[BakeTask]:
    """Returns one task for each frame."""
    if options.clip_start >= options.clip_end:
        raise CubemapError("The clipping must start nearer than it ends")
    export = replace(export, probe=options.placement() if export.kit else None)
    if options.frames is None:
        return [BakeTask(options, export, options.scene.frame_current, export.name)]
    return [
        BakeTask(options, export.with_suffix(f"{frame:04d}"), frame, export.name)
        for frame in options.frames
    ]


def seen_from(probe: bpy.types.Object, options: BakeOptions) -> BakeOptions:
    """The options for a bake from `probe`, with its own size and excluded collection."""
    if settings_of(probe).bake_lock:
        raise CubemapError(f'The bake of "{probe.name}" is locked')
    return _from(probe, options)


def _from(probe: bpy.types.Object, options: BakeOptions) -> BakeOptions:
    own = settings_of(probe)
    excluded = frozenset(own.bake_exclude.all_objects if own.bake_exclude else ())
    size = max(own.bake_size, 4) if own.bake_size and not options.is_size_fixed else options.size
    return replace(options, viewpoint=probe, hide_viewpoint=True, size=size, excluded=excluded)


def tasks_of_probes(
    objects: Iterable[bpy.types.Object], options: BakeOptions, export: ExportOptions
) -> list[BakeTask]:
    """The tasks for those `objects` that are unlocked probes, each named after its probe."""
    probes = [each for each in objects if is_probe(each) and not settings_of(each).bake_lock]
    if not probes:
        raise CubemapError("There is no probe to bake, or each one is locked")
    return tasks_of_any_probes(probes, options, export)


def tasks_of_any_probes(
    objects: Iterable[bpy.types.Object], options: BakeOptions, export: ExportOptions
) -> list[BakeTask]:
    """Returns the same for locked probes too, to tell where their files are."""
    probes = sorted(filter(is_probe, objects), key=lambda probe: probe.name_full)
    tasks = [m for p in probes for m in tasks_of(_from(p, options), export.with_suffix(p.name))]
    _check_distinct(tasks)
    return [replace(task, job_name=export.name) for task in tasks]


def _check_distinct(tasks: Sequence[BakeTask]) -> None:
    """Many file systems take "Hall" for "hall", and all take our "a/b" for our "a_b"."""
    owners: dict[str, bpy.types.Object] = {}
    for each in tasks:
        probe = cast(bpy.types.Object, each.options.viewpoint)
        for path in each.paths:
            other = owners.setdefault(folded(path.name), probe)
            if other != probe:
                raise CubemapError(f'Rename "{other.name}" or "{probe.name}", as both give: {path}')
