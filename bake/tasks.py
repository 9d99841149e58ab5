"""Which cubemaps a job makes, and under what names."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import cast

from bpy.types import Object

from ..cubemap import CubemapError
from ..files.exporting.options import ExportOptions
from ..files.exporting.output import Output
from ..files.exporting.plan import Part
from ..files.staging import Overwrite
from ..scene.rendered import disabled_in_renders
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
    def part(self) -> Part:
        is_object = isinstance(self.options.viewpoint, Object)
        subject = f'the probe "{probe_of(self).name}"' if is_object else "the cubemap"
        return Part.of(self.output, self.options.size, subject)

    @property
    def least_paths(self) -> list[Path]:
        """The files that it writes even for a sky without a sun."""
        return replace(self.output, has_own_light=False).all_paths(self.options.size)

    @property
    def settings(self) -> object:
        """All that it is to do at its frame, in a form whose `repr` is the same in each session."""
        excluded = sorted(obj.name_full for obj in self.options.excluded)
        options = replace(self.options, excluded=frozenset(), model_files=frozenset())
        options = replace(options, chosen=(), is_size_fixed=False)
        return options, excluded, replace(self.export, folder=Path(), overwrite=False)

    def output_at_this_frame(self) -> Output:
        """With the place that its probe has now."""
        if not self.export.probe or self.options.is_orphaned:
            return self.output
        return Output.of(replace(self.export, probe=self.options.placement()))

    def overwriting(self, overwrite: Overwrite = True) -> "BakeTask":
        return replace(self, export=replace(self.export, overwrite=overwrite))


def probe_of(task: BakeTask) -> Object:
    return cast(Object, task.options.viewpoint)


def tasks_of(options: BakeOptions, export: ExportOptions) -> list[BakeTask]:
    """Returns one task for each frame."""
    if options.clip_start >= options.clip_end > 0:
        raise CubemapError("The clipping must start nearer than it ends")
    probe = options.placement() if export.kit else None
    export = replace(export, probe=probe, transparent=options.transparent)
    if probe:  # The level's sky has the sun.
        export = replace(export, sun=False)
    if options.frames is None:
        return [BakeTask(options, export, options.scene.frame_current, export.name)]
    return [
        BakeTask(options, export.with_suffix(f"{frame:04d}"), frame, export.name)
        for frame in options.frames
    ]


def seen_from(probe: Object, options: BakeOptions) -> BakeOptions:
    """The options for a bake from `probe`, with its own size and excluded collection."""
    if settings_of(probe).bake_lock:
        raise CubemapError(f'The bake of "{probe.name}" is locked')
    return _from(probe, options)


def _from(probe: Object, options: BakeOptions) -> BakeOptions:
    own = settings_of(probe)
    excluded = frozenset(own.bake_exclude.all_objects if own.bake_exclude else ())
    size = max(own.bake_size, 4) if own.bake_size and not options.is_size_fixed else options.size
    return replace(options, viewpoint=probe, hide_viewpoint=True, size=size, excluded=excluded)


def tasks_of_probes(
    objects: Iterable[Object], options: BakeOptions, export: ExportOptions, locked_too: bool = False
) -> list[BakeTask]:
    """The tasks for those `objects` that are probes, each named after its probe.

    A locked probe's task only tells where its files are.
    """
    probes = sorted(filter(is_probe, objects), key=lambda probe: probe.name_full)
    probes = [probe for probe in probes if locked_too or not settings_of(probe).bake_lock]
    if not (probes or locked_too):
        raise CubemapError("There is no probe to bake, or each one is locked")
    return [
        replace(task, job_name=export.name)
        for probe in probes
        for task in tasks_of(_from(probe, options), export.with_suffix(probe.name))
    ]


def enabled_probes(options: BakeOptions) -> list[Object]:
    """Returns the view layer's probes, but for those that are disabled in renders."""
    probes = list(filter(is_probe, options.view_layer.objects))
    disabled = disabled_in_renders(options.scene) if probes else frozenset()
    return [probe for probe in probes if probe.session_uid not in disabled]
