"""From a sky's files to an engine's."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..cubemap import Cubemap
from ..cubemap.arrays import Floats
from ..cubemap.finishing import Finish
from ..cubemap.layouts import equirect
from ..cubemap.layouts.grids import EQUIRECT
from ..cubemap.turning import about_axis, turned
from .exporting.options import ByteSource, ExportOptions
from .exporting.output import Output
from .exporting.plan import ExportPlan, Part, Writing
from .exporting.sun_lamp import why_no_lamp
from .exporting.workers import Light, Workers
from .exporting.writer import Map, export
from .importing.sky import Panorama, Sky

_LOSSY = (".jpg", ".jpeg", ".webp", ".avif")


class Placement(NamedTuple):
    """How a sky is shown: turned anticlockwise about Z, in radians, and multiplied."""

    rotation: float = 0.0
    strength: float = 1.0


AS_STORED = Placement()


@dataclass(frozen=True)
class Conversion:
    """A sky that has been read, ready to be written."""

    sky: Sky
    written: Map
    output: Output
    # The roughness that the sky is blurred by. Its lighting stays sharp.
    blur: float = 0.0

    @classmethod
    def of(
        cls,
        read: Sky | Panorama,
        options: ExportOptions,
        size: int | None,
        placement: Placement = AS_STORED,
        light: Cubemap | None = None,
        blur: float = 0.0,
    ) -> "Conversion":
        """Without a `size` it keeps its own, or takes the nearest that the engine loads."""
        has_own_light = light is not None or (blur > 0 and (options.kit or options.prefilter))
        output = output_for(read, options, placement.strength, has_own_light)
        size = size or output.size_for(read.natural_size)
        output.check_choices(size)
        sky = placed(read, size, placement)
        panorama = None if sky.alpha else _placed_panorama(read, size, placement, output)
        written = Map(sky.cubemap, sky.alpha, None, panorama, light and light.resized(size))
        return cls(sky, written, output, blur)

    def as_written(self, workers: Workers) -> Map:
        """Returns its map, with the blur."""
        if not self.blur:
            return self.written
        sharp, alpha, _, _, light = self.written
        shown, alpha = (own and Light(own, workers).blurred(self.blur) for own in (sharp, alpha))
        return Map(shown or sharp, alpha, light=light or sharp)

    @property
    def size(self) -> int:
        return self.sky.cubemap.size

    @property
    def part(self) -> Part:
        return Part.of(self.output, self.size)

    def write(self, workers: Workers, writing: Writing) -> list[str]:
        """Writes it as a part of a plan, and returns warnings."""
        done = export(self.as_written(workers), self.output, workers, writing)
        lacks_lamp = self.output.wants_sun and not done.sun
        reasons = [why_no_lamp(self.sky.cubemap, self.sky.is_8bit)] if lacks_lamp else []
        return [*self.sky.warnings, *reasons, *done.warnings]

    def run(
        self, workers: Workers, inputs: frozenset[Path] = frozenset()
    ) -> tuple[list[Path], list[str]]:
        """Writes it as a plan of its own. Returns the files, and warnings."""
        plan = ExportPlan([self.part], self.output.options.overwrite, inputs | self.sky.files)
        with plan.reserved() as writing:
            return writing.written, self.write(workers, writing)


def check_early(options: ExportOptions) -> None:
    """Raises what can be known before a sky is read, which may take long."""
    ExportPlan([Part.of(Output.of(options), 1)], options.overwrite).check()


def output_for(
    read: Sky | Panorama, options: ExportOptions, strength: float, has_own_light: bool
) -> Output:
    """Returns the files for a sky. One of 8 bits stays so, unless it is made brighter."""
    source = None
    if read.is_8bit and strength <= 1 and not has_own_light:
        is_lossy = any(path.suffix.lower() in _LOSSY for path in read.files)
        weight = sum(path.stat().st_size for path in read.files if path.is_file())
        source = ByteSource(is_lossy, weight)
    return Output.of(replace(options, source=source, has_own_light=has_own_light))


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


def finished(
    read: Sky | Panorama, placement: Placement, finish: Finish, limit: int | None = None
) -> tuple[Sky | Panorama, Placement]:
    """Returns a sky with its finish, and what is left to do of its own `placement`."""
    if finish == Finish():
        return read, placement
    moves_texels = any(finish.tilt) or finish.fill_below > 0
    if isinstance(read, Panorama) and not moves_texels:  # It keeps its own pixels.
        read = replace(read, picture=finish.colored(read.picture), is_plain_panorama=False)
        return replace(read, is_8bit=read.is_8bit and finish.gain <= 1), placement
    size = min(read.natural_size, limit or read.natural_size)
    return finished_sky(placed(read, size, placement), finish), AS_STORED


def finished_sky(sky: Sky, finish: Finish) -> Sky:
    if finish == Finish():
        return sky
    cubemap = Cubemap(finish.colored(finish.shaped(sky.cubemap).faces))
    sky = replace(sky, cubemap=cubemap, alpha=sky.alpha and finish.shaped(sky.alpha))
    return replace(sky, is_8bit=sky.is_8bit and finish.gain <= 1, is_plain_panorama=False)


def placed(read: Sky | Panorama, size: int, placement: Placement) -> Sky:
    """Returns a sky as it is shown. A panorama is turned while it is resampled, to stay sharp."""
    rotation, strength = placement
    if isinstance(read, Panorama) and read.layout == EQUIRECT:
        read, rotation = replace(read, heading=read.heading + rotation), 0
    sky, turn = read.resampled(size), about_axis(2, rotation)
    cubemap = turned(sky.cubemap, turn)
    cubemap = cubemap if strength == 1 else Cubemap(cubemap.faces * np.float32(strength))
    sky = replace(sky, cubemap=cubemap, alpha=sky.alpha and turned(sky.alpha, turn))
    return sky if placement == AS_STORED else replace(sky, is_plain_panorama=False)
