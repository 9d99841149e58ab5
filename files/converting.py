"""From a sky's files to an engine's."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..cubemap import Cubemap
from ..cubemap.arrays import Floats
from ..cubemap.layouts import equirect
from ..cubemap.layouts.grids import EQUIRECT
from ..cubemap.turning import turned
from .exporting.output import Output
from .exporting.sun_lamp import UNKNOWN_STRENGTH, sun_lamp_of, why_no_sun
from .exporting.workers import Workers
from .exporting.writer import export
from .importing.sky import Panorama, Sky

NO_LAMP = "The kit has no lamp"


class Conversion(NamedTuple):
    summary: str
    paths: list[Path]
    warnings: list[str]
    is_engine_assumed: bool


class Placement(NamedTuple):
    """How a sky is shown: turned anticlockwise about Z, in radians, and multiplied."""

    rotation: float = 0.0
    strength: float = 1.0


AS_STORED = Placement()


def convert_sky(
    read: Sky | Panorama,
    output: Output,
    size: int | None,
    workers: Workers,
    placement: Placement = AS_STORED,
    is_shown: bool = False,
) -> Conversion:
    """Writes a sky. Without a `size` it keeps its own, or the nearest that the engine loads.

    One that `is_shown` or placed goes straight from panorama to panorama. A plain conversion
    goes over the cube, since scripts rely on getting the same files in each release.
    """
    is_8bit = read.is_8bit and placement.strength <= 1
    output = replace(output, is_source_8bit=is_8bit, inputs=output.inputs | read.files)
    size = size or output.size_for(read.natural_size)
    output.check(size)
    sky, was_8bit = placed(read, size, placement), read.is_8bit
    is_straight = (is_shown or placement != AS_STORED) and not sky.alpha
    panorama = _placed_panorama(read, size, placement, output) if is_straight else None
    del read  # A giant panorama need not stay in memory.
    warnings = list(sky.warnings)
    if output.wants_sun and not sun_lamp_of(sky.cubemap, output.sun):
        output = replace(output, is_sunless=True)
        if (reason := why_no_sun(sky.cubemap, was_8bit)) == UNKNOWN_STRENGTH:
            reason += ". Give it one with Add Sun Lamp, or --sun-at"
        warnings.append(f"{reason}. {NO_LAMP}")
    warnings += export(sky.cubemap, output, workers, alpha=sky.alpha, panorama=panorama)
    return Conversion(
        sky.summary, output.all_paths(sky.cubemap.size), warnings, sky.is_engine_assumed
    )


def _placed_panorama(
    read: Sky | Panorama, size: int, placement: Placement, output: Output
) -> Floats | None:
    """Returns the target's panorama, if it can be made from the source's own pixels."""
    if not (isinstance(read, Panorama) and read.layout == output.layout == EQUIRECT):
        return None
    angle = read.heading + placement.rotation - output.target.heading
    panorama = equirect.turned(read.picture, size, angle)
    if panorama is not None:
        panorama *= placement.strength
    return panorama


def placed(read: Sky | Panorama, size: int, placement: Placement) -> Sky:
    """Returns a sky as it is shown. A panorama is turned while it is resampled, to stay sharp."""
    rotation, strength = placement
    if isinstance(read, Panorama) and read.layout == EQUIRECT:
        read, rotation = replace(read, heading=read.heading + rotation), 0
    sky = read.resampled(size)
    cubemap = turned(sky.cubemap, rotation)
    return replace(
        sky,
        cubemap=cubemap if strength == 1 else Cubemap(cubemap.faces * np.float32(strength)),
        alpha=sky.alpha and turned(sky.alpha, rotation),
        is_plain_panorama=sky.is_plain_panorama and placement == AS_STORED,
    )
