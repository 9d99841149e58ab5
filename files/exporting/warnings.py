"""What a user should know of an export that has succeeded."""

import re
from collections.abc import Iterator, Sequence

from ...cubemap import Cubemap
from ...cubemap.layouts.projections import PROJECTIONS
from ...cubemap.targets import TARGETS
from ..choices import no_effect
from ..formats import FORMATS
from .format_writers import Map
from .output import Output

_MOST_NAMED = 24
_FACE_WORDS = "|".join({word for target in TARGETS.values() for word in target.family.names})
# What follows the map's name in any file that some export of it writes.
_AFTER_THE_NAME = re.compile(
    rf"(_hdr|_light|_specular\d*|_diffuse)?(_?({_FACE_WORDS}))?\.({'|'.join(FORMATS)}|vmt)"
    r"|_(sh|probe|sun)\.json"
)


def export_warnings(output: Output, light: Cubemap, sky: Map, found: Sequence[str]) -> list[str]:
    """Returns the warnings for an export into a folder that held the names `found`."""
    older, losses = _old_files(output, light.size, found), _losses(output, light, sky)
    return [*idle_export_choices(output), *older, *losses, *_engine_limits(output, light.size)]


def idle_export_choices(output: Output) -> list[str]:
    idle = output.idle_choices()
    return [no_effect(flag, idle[flag]) for flag in output.chosen if flag in idle]


def _old_files(output: Output, size: int, found: Sequence[str]) -> Iterator[str]:
    """Names what a rewrite has left of this map. None is removed: a user may have edited it."""
    written = {path.name for path in output.all_paths(size)}
    if written.isdisjoint(found):
        return
    alike = (file for file in found if file.startswith(output.stem) and file not in written)
    if old := sorted(file for file in alike if _AFTER_THE_NAME.fullmatch(file, len(output.stem))):
        more = f" and {len(old) - _MOST_NAMED} more" if old[_MOST_NAMED:] else ""
        yield (
            "Older files of this name were not rewritten, and may be read as current; "
            f"delete those that you do not need: {', '.join(old[:_MOST_NAMED])}{more}"
        )


def _losses(output: Output, light: Cubemap, sky: Map) -> Iterator[str]:
    peak = (light if output.is_float else sky.cubemap).peak
    limit = output.writer.brightest(output)
    if not output.is_float and peak > 1.01:
        yield f"Values up to {peak:.3g} were clipped to 1; float formats keep them"
    elif output.is_float and peak > limit and not output.sun:
        yield f"Values up to {peak:.3g} were clamped to {limit:.0f}; RGBA32F keeps them"
    if sky.alpha and not output.writer.holds_alpha(output):
        yield "These files hold no alpha, so the sky was laid over black; PNG, TGA and EXR keep it"
    if output.layout in PROJECTIONS and PROJECTIONS[output.layout].is_upper_half:
        yield "This layout ends at the horizon, so the ground was left out"


def _engine_limits(output: Output, size: int) -> Iterator[str]:
    kind, target, kit = output.kind, output.target, output.kit
    if kind not in target.loads:
        parts = filter(None, (kind.layout, kind.format, kind.encoding))
        yield f"{target.label} has no loader of its own for {' as '.join(parts)}; try its kit"
    elif size.bit_count() > 1 and output.format in target.power_of_two_formats:
        nearest = output.size_for(size)
        yield f"{target.label} loads {output.format} only at a power of two, such as {nearest}"
    if size % 4 and output.is_block_compressed:
        yield "Direct3D and WebGL load compressed blocks only at a size that 4 divides"
    if output.diffuse and not output.diffuse.is_float:
        yield "The lighting maps have 8 bits: they end at 1, and some engines show them too bright"
    if kit and output.sun and not kit.has_lamp:
        yield f"The kit for {target.label} makes no lamp: its _sun.json describes the one to add"
    if kit and output.ground and not kit.has_ground:
        yield f"The kit for {target.label} has no ground projection, so the sky stays at infinity"
