"""Encoding a cubemap and its lighting maps, and writing them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...cubemap.containers.packing import PACKINGS
from ...cubemap.containers.writing import dds_bytes, ktx2_bytes
from ...cubemap.filtering import ggx, harmonics, roughness
from ...cubemap.layouts import equirect
from ...cubemap.layouts.grids import EQUIRECT, FACES, GRIDS
from ..codecs.pictures import write_picture
from ..staging import staged
from .output import Output

# Blurs one sky to a roughness, at a size.
Filter = Callable[[float, int], Cubemap]
FilterFactory = Callable[[ggx.FilterSource], Filter]

_DIFFUSE_SIZE = 32


def numpy_filter(source: ggx.FilterSource) -> Filter:
    return partial(ggx.filtered, source)


def export(cubemap: Cubemap, output: Output, filter_of: FilterFactory = numpy_filter) -> list[str]:
    """Writes all of `output.all_paths` or none, and returns warnings."""
    peak = cubemap.peak
    output = replace(output, encoding=output.encoding or ("rgba16f" if peak > 1 else "srgb8"))
    output.check(cubemap.size)
    with staged(output.all_paths(cubemap.size), output.overwrite) as temporaries:
        temporary = replace(output, folder=temporaries[0].parent)
        _write(list(_mips(cubemap)) if output.is_container else [cubemap], temporary)
        if output.prefilter:
            _write_lighting(cubemap, temporary, filter_of(ggx.FilterSource.of(cubemap)))
    return list(_warnings(output, peak))


def _mips(cubemap: Cubemap) -> Iterator[Cubemap]:
    yield cubemap
    while cubemap.size > 1:
        yield (cubemap := cubemap.resized(cubemap.size // 2))


def _write_lighting(cubemap: Cubemap, output: Output, filtered: Filter) -> None:
    chain = roughness.chain(output.target.roughness_at, cubemap.size)
    sized = [(each, cubemap.size >> level) for level, each in enumerate(chain) if level]
    levels = [filtered(each, min(size, ggx.LARGEST_FACE)).resized(size) for each, size in sized]
    groups = [[cubemap, *levels]] if output.is_container else [[level] for level in levels]
    for group, part in zip(groups, output.specular(cubemap.size), strict=True):
        _write(group, part)
    _write([filtered(1.0, _DIFFUSE_SIZE)], output.diffuse)
    output.harmonics_path.write_text(harmonics.as_json(cubemap, output.target.world, chain))


def _write(levels: Sequence[Cubemap], output: Output) -> None:
    if not output.is_container:
        for path, picture in zip(output.paths, _pictures(levels[0], output), strict=True):
            write_picture(path, picture, output.format, output.dither)
        return
    packing = PACKINGS[str(output.encoding)]
    texels = [packing.packed(each.in_frame(output.target.frame), output.dither) for each in levels]
    if output.format == "dds":
        content = dds_bytes(texels, packing.encoding)
    else:
        content = ktx2_bytes(texels, packing.encoding, output.zstandard)
    output.paths[0].write_bytes(content)


def _pictures(cubemap: Cubemap, output: Output) -> list[Floats]:
    layout = output.layout
    if layout == EQUIRECT:
        return [equirect.from_cubemap(cubemap, cubemap.size, output.target.heading)]
    if layout == FACES:
        return list(cubemap.in_frame(output.target.frame))
    grid = GRIDS[layout]
    return [grid.pack(cubemap.in_frame(grid.frame or output.target.frame))]


def _warnings(output: Output, peak: float) -> Iterator[str]:
    if not output.is_float and peak > 1.01:
        yield f"Values up to {peak:.3g} were clipped to 1; float formats keep them"
    elif output.is_container and peak > (limit := PACKINGS[str(output.encoding)].brightest) > 1:
        yield f"Values up to {peak:.3g} were clamped to {limit:.0f}; RGBA32F keeps them"
    if output.kind not in output.target.loads:
        what = f"{output.layout} as {output.format}"
        if output.is_container:
            what = f"{output.format} as {output.encoding}"
        yield f"{output.target.label} has no loader of its own for {what}"
