"""A Cubemap to the files that an engine wants."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..cubemap import Cubemap, equirect, ggx, harmonics, roughness
from ..cubemap.containers.packing import PACKINGS
from ..cubemap.containers.writing import dds_bytes, ktx2_bytes
from ..cubemap.faces import Floats
from ..cubemap.layouts import EQUIRECT, FACES, GRIDS
from .output import Output
from .pictures import write_picture
from .staging import staged

# From a sky that has been taken apart, to a function of a roughness and a size.
Filter = Callable[[ggx.Source], Callable[[float, int], Cubemap]]

_DIFFUSE_SIZE = 32


def _in_numpy(source: ggx.Source) -> Callable[[float, int], Cubemap]:
    return partial(ggx.filtered, source)


def export(cubemap: Cubemap, output: Output, filter_of: Filter = _in_numpy) -> list[str]:
    """Writes all of `output.all_paths` or none, and returns warnings."""
    peak = cubemap.peak
    output = replace(output, encoding=output.encoding or ("rgba16f" if peak > 1 else "srgb8"))
    output.check(cubemap.size)
    with staged(output.all_paths(cubemap.size), output.overwrite) as stand_ins:
        aside = replace(output, folder=stand_ins[0].parent)
        _write(list(_mips(cubemap)) if output.is_container else [cubemap], aside)
        if output.prefilter:
            _write_lighting(cubemap, aside, filter_of(ggx.Source.of(cubemap)))
    return list(_warnings(output, peak))


def _mips(cubemap: Cubemap) -> Iterator[Cubemap]:
    yield cubemap
    while cubemap.size > 1:
        yield (cubemap := cubemap.resized(cubemap.size // 2))


def _write_lighting(
    cubemap: Cubemap, output: Output, filtered: Callable[[float, int], Cubemap]
) -> None:
    chain = roughness.chain(output.chosen_target.roughness_at, cubemap.size)
    sized = [(each, cubemap.size >> level) for level, each in enumerate(chain) if level]
    levels = [filtered(each, min(size, ggx.LARGEST_FACE)).resized(size) for each, size in sized]
    groups = [[cubemap, *levels]] if output.is_container else [[level] for level in levels]
    for group, part in zip(groups, output.specular(cubemap.size), strict=True):
        _write(group, part)
    _write([filtered(1.0, _DIFFUSE_SIZE)], output.named("diffuse"))
    output.harmonics_path.write_text(harmonics.as_json(cubemap, output.chosen_target.world, chain))


def _write(levels: Sequence[Cubemap], output: Output) -> None:
    if not output.is_container:
        for path, picture in zip(output.paths, _pictures(levels[0], output), strict=True):
            write_picture(path, picture, output.chosen_format, output.dither)
        return
    packing = PACKINGS[str(output.encoding)]
    texels = [
        packing.packed(each.in_frame(output.chosen_target.frame), output.dither) for each in levels
    ]
    if output.chosen_format == "dds":
        content = dds_bytes(texels, packing.encoding)
    else:
        content = ktx2_bytes(texels, packing.encoding, output.zstandard)
    output.paths[0].write_bytes(content)


def _pictures(cubemap: Cubemap, output: Output) -> list[Floats]:
    layout = output.chosen_layout
    if layout == EQUIRECT:
        return [equirect.from_cubemap(cubemap, cubemap.size, output.chosen_target.heading)]
    if layout == FACES:
        return list(cubemap.in_frame(output.chosen_target.frame))
    grid = GRIDS[layout]
    return [grid.pack(cubemap.in_frame(grid.frame or output.chosen_target.frame))]


def _warnings(output: Output, peak: float) -> Iterator[str]:
    if not output.is_float and peak > 1.01:
        yield f"Values up to {peak:.3g} were clipped to 1; float formats keep them"
    elif output.is_container and peak > (limit := PACKINGS[str(output.encoding)].brightest) > 1:
        yield f"Values up to {peak:.3g} were clamped to {limit:.0f}; RGBA32F keeps them"
    kind = output.chosen_layout, output.chosen_format
    kind = (output.chosen_format, str(output.encoding)) if output.is_container else kind
    if kind not in output.chosen_target.offers:
        yield f"{output.chosen_target.label} has no loader of its own for {kind[0]} as {kind[1]}"
