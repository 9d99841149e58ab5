"""Writing a cubemap, its lighting maps and its side files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...cubemap import Cubemap
from ...cubemap.filtering import harmonics, roughness
from .format_writers import Map
from .options import SunLamp
from .output import Output
from .plan import Writing
from .sun_lamp import sun_lamp_of, without_sun
from .warnings import export_warnings
from .workers import Light, Workers

_DIFFUSE_SIZE = 32


class Exported(NamedTuple):
    warnings: list[str]
    # The lamp that takes the sun's place, and the light that is left without it.
    sun: SunLamp | None
    lighting: Cubemap


def export(written: Map, output: Output, workers: Workers, writing: Writing) -> Exported:
    """Writes one map of a plan: all its files, or none."""
    with writing.part(output.all_paths(written.cubemap.size)) as scratch:
        return write_map(written, output, workers, scratch, writing.reservation.found)


def write_map(
    written: Map, output: Output, workers: Workers, scratch: Path, found: Sequence[str]
) -> Exported:
    """Writes a map's files into `scratch`, for a folder that holds the names `found`."""
    cubemap, size = written.cubemap, written.cubemap.size
    shown = written.shown if written.shown and output.has_8bit_sky else cubemap
    sky, light = written._replace(cubemap=shown), Light(cubemap, workers)
    lighting, sun = lighting_of(written, output)
    output = replace(output, sun=sun, has_own_light=lighting is not cubemap)
    temporary = replace(output, folder=scratch)
    output.writer.write_sky(sky, light, temporary)
    if second := temporary.second_sky(size):
        small = lighting.resized(output.light_size(size))
        second.writer.write_sky(Map(small), Light(small, workers), second)
    _write_lighting(light if lighting is cubemap else Light(lighting, workers), temporary)
    for name, text in output.side_files(size, lighting).items():
        (scratch / name).write_bytes(text.encode(errors="surrogateescape"))
    return Exported(export_warnings(output, cubemap, sky, found), sun, lighting)


def lighting_of(written: Map, output: Output) -> tuple[Cubemap, SunLamp | None]:
    """Returns the light that is left beside the sun's lamp, and that lamp."""
    lighting = written.light or written.cubemap
    is_measurable = output.wants_sun and not output.is_source_8bit
    if measured := sun_lamp_of(lighting) if is_measurable else None:
        return without_sun(lighting, measured), measured
    return lighting, output.sun if output.wants_sun else None


def _write_lighting(light: Light, output: Output) -> None:
    size, target, writer = light.cubemap.size, output.target, output.lighting_writer
    chain = roughness.chain(target.roughness_at, size, writer.is_container)
    if parts := output.specular(size):
        levels = [Map(cubemap) for cubemap in light.chain(chain)]
        for level, part in parts.items():
            held = levels if writer.is_container else [levels[level]]
            writer.write_levels(held, part, light.workers)
    if diffuse := output.diffuse:
        writer.write_levels([Map(light.filtered(1.0, _DIFFUSE_SIZE))], diffuse, light.workers)
    if path := output.harmonics_path:
        text = harmonics.as_json(light.cubemap, target.world, chain, target.negates_odd_harmonics)
        path.write_text(text)
