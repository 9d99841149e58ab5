"""From a sky's files to an engine's."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .exporting.output import Output
from .exporting.workers import Workers
from .exporting.writer import export
from .importing.sky import Panorama, Sky


class Conversion(NamedTuple):
    summary: str
    paths: list[Path]
    warnings: list[str]
    is_engine_assumed: bool


def convert_sky(
    read: Sky | Panorama, output: Output, size: int | None, workers: Workers
) -> Conversion:
    """Without a `size` it keeps the sky's own, or takes the nearest that the engine loads."""
    output = replace(output, is_source_8bit=read.is_8bit, inputs=output.inputs | read.files)
    size = size or output.size_for(read.natural_size)
    output.check(size)
    sky = read.resampled(size)
    del read  # A giant panorama need not stay in memory.
    warnings = [*sky.warnings, *export(sky.cubemap, output, workers, alpha=sky.alpha)]
    return Conversion(
        sky.summary, output.all_paths(sky.cubemap.size), warnings, sky.is_engine_assumed
    )
