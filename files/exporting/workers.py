"""Who does the heavy parts of an export. `drawing/compression.py` has the GPU's."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

from ...cubemap import Cubemap
from ...cubemap.containers.blocks.lines import LineFitter, fit_lines
from ...cubemap.filtering import ggx
from ...shaders import constant

_ROUGHEST_LEVEL = constant("ROUGHEST_LEVEL")
# Blurs one sky to a roughness, at a size.
Filter = Callable[[float, int], Cubemap]


class Workers(NamedTuple):
    filter_of: Callable[[ggx.FilterSource], Filter]
    fit_lines: LineFitter


IN_NUMPY = Workers(lambda source: partial(ggx.filtered, source), fit_lines)


class Light:
    """A sky's light, with the blurred copies that lighting maps are made of."""

    def __init__(self, cubemap: Cubemap, workers: Workers) -> None:
        self.cubemap = cubemap
        self.workers = workers

    @cached_property
    def filtered(self) -> Filter:
        return self.workers.filter_of(ggx.FilterSource.of(self.cubemap))

    def blurred(self, roughness: float) -> Cubemap:
        """Returns the sky as the viewport blurs it: between two levels of roughness."""
        size, (level, share) = self.cubemap.size, divmod(roughness * _ROUGHEST_LEVEL, 1)
        low, high = (
            self.filtered(min(own / _ROUGHEST_LEVEL, 1), min(size, 128)) if own else self.cubemap
            for own in (level, level + 1)
        )
        return Cubemap((1 - share) * low.resized(size).faces + share * high.resized(size).faces)

    def chain(self, roughnesses: list[float]) -> list[Cubemap]:
        """Returns a level for each roughness: the sky itself, and then each at half the size."""
        levels = [self.cubemap]
        for roughness in roughnesses[1:]:
            size = levels[-1].size // 2
            levels.append(self.filtered(roughness, min(size, ggx.LARGEST_FACE)).resized(size))
        return levels
