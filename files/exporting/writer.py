"""Writing a cubemap, its lighting maps and its side files: all of them or none."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from ...cubemap import Cubemap
from ...cubemap.color import HALF_MAX
from ...cubemap.containers import env
from ...cubemap.containers.packing import PACKINGS, R11G11B10
from ...cubemap.filtering import ggx, harmonics, roughness
from ...cubemap.layouts.projections import PROJECTIONS
from ..formats import CONTAINERS, ENCODED_CONTAINERS
from ..staging import staged
from .output import Output
from .textures import Level, holds_alpha, write_env, write_levels, write_vtf
from .workers import IN_NUMPY, Filter, Workers

_DIFFUSE_SIZE = 32


def export(
    cubemap: Cubemap,
    output: Output,
    workers: Workers = IN_NUMPY,
    shown: Cubemap | None = None,
    alpha: Cubemap | None = None,
) -> list[str]:
    """Writes `output.all_paths`, and returns warnings.

    An 8-bit sky takes the colours of `shown`, if given; lighting never does. `cubemap` is
    premultiplied by any `alpha`, which has the opacity in each channel.
    """
    output.check(cubemap.size)
    shown = shown if shown and output.has_8bit_sky else cubemap
    with staged(output.all_paths(cubemap.size), output.overwrite) as temporaries:
        temporary, writer = replace(output, folder=temporaries[0].parent), _Writer(cubemap, workers)
        writer.write_sky(Level(shown, alpha), temporary)
        writer.write_lighting(temporary)
        for name, text in output.side_files.items():
            (temporary.folder / name).write_text(text, encoding="utf-8", newline="\n")
    warnings = [*_range_warnings(output, (cubemap if output.is_float else shown).peak)]
    if alpha and not holds_alpha(output):
        warnings.append(
            "These files hold no alpha, so the sky was laid over black; PNG, TGA and EXR keep it"
        )
    if output.layout in PROJECTIONS and PROJECTIONS[output.layout].is_upper_half:
        warnings.append("This layout ends at the horizon, so the ground was left out")
    return [*warnings, *_engine_warnings(output, cubemap)]


class _Writer:
    def __init__(self, light: Cubemap, workers: Workers) -> None:
        self._light, self._workers = light, workers

    def write_sky(self, sky: Level, output: Output) -> None:
        if output.format == "vtf":
            write_vtf(sky.colours, self._light, output)
        elif output.format == "env":
            write_env(self._chain(roughness.chain(roughness.babylon, self._light.size)), output)
        else:
            write_levels(list(_mips(sky)) if output.is_container else [sky], output, self._workers)

    def write_lighting(self, output: Output) -> None:
        size, target = self._light.size, output.target
        as_mips = output.lighting_format in CONTAINERS
        chain = roughness.chain(target.roughness_at, size, as_mips)
        if parts := output.specular(size):
            levels = [Level(each) for each in self._chain(chain)]
            for level, part in parts.items():
                write_levels(levels if as_mips else [levels[level]], part, self._workers)
        if diffuse := output.diffuse:
            write_levels([Level(self._filtered(1.0, _DIFFUSE_SIZE))], diffuse, self._workers)
        if path := output.harmonics_path:
            path.write_text(
                harmonics.as_json(self._light, target.world, chain, target.negates_odd_harmonics)
            )

    @cached_property
    def _filtered(self) -> Filter:
        return self._workers.filter_of(ggx.FilterSource.of(self._light))

    def _chain(self, roughnesses: list[float]) -> list[Cubemap]:
        sized = [
            (each, self._light.size >> level) for level, each in enumerate(roughnesses) if level
        ]
        return [
            self._light,
            *(
                self._filtered(each, min(size, ggx.LARGEST_FACE)).resized(size)
                for each, size in sized
            ),
        ]


def _mips(level: Level) -> Iterator[Level]:
    yield level
    while (half := level.colours.size // 2) > 0:
        yield (
            level := Level(level.colours.resized(half), level.alpha and level.alpha.resized(half))
        )


def _range_warnings(output: Output, peak: float) -> Iterator[str]:
    limits = {"env": env.BRIGHTEST, "ktx": R11G11B10.brightest, "vtf": HALF_MAX}
    if not output.is_float and peak > 1.01:
        yield f"Values up to {peak:.3g} were clipped to 1; float formats keep them"
    elif output.is_float and output.is_container:
        limit = limits.get(output.format) or PACKINGS[output.encoding].brightest
        if peak > limit:
            yield f"Values up to {peak:.3g} were clamped to {limit:.0f}; RGBA32F keeps them"


def _engine_warnings(output: Output, cubemap: Cubemap) -> Iterator[str]:
    kind, target = output.kind, output.target
    if output.chosen_encoding in ("bc6h", "bc7") and output.format not in ENCODED_CONTAINERS:
        yield f"Only DDS and KTX2 files can be {output.chosen_encoding}, so these are not"
    if kind not in target.loads:
        parts = filter(None, (kind.layout, kind.format, kind.encoding))
        yield f"{target.label} has no loader of its own for {' as '.join(parts)}; try its kit"
    elif cubemap.size.bit_count() > 1 and output.format in target.power_of_two_formats:
        nearest = output.size_for(cubemap.size)
        yield f"{target.label} loads {output.format} only at a power of two, such as {nearest}"
    if cubemap.size % 4 and kind.encoding in ("bc6h", "bc7"):
        yield "Direct3D and WebGL load compressed blocks only at a size that 4 divides"
    if output.diffuse and not output.diffuse.is_float:
        yield "The lighting maps have 8 bits: they end at 1, and some engines show them too bright"
