"""Who does the heavy parts of an export. `drawing/compression.py` has the GPU's."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...cubemap import Cubemap
from ...cubemap.containers.blocks.lines import LineFitter, fit_lines
from ...cubemap.filtering import ggx

# Blurs one sky to a roughness, at a size.
Filter = Callable[[float, int], Cubemap]


class Workers(NamedTuple):
    filter_of: Callable[[ggx.FilterSource], Filter]
    fit_lines: LineFitter


IN_NUMPY = Workers(lambda source: partial(ggx.filtered, source), fit_lines)
