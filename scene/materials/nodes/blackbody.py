"""The row of the Blackbody node."""

import numpy as np

from ....cubemap.arrays import Floats
from ....cubemap.color_spaces import xyz_to_rec709
from ....files.working_space import to_working_space
from ..arithmetic import call, fixed, math, triple
from ..expressions import ZERO, Constant, Swizzle
from ..fold import fold
from ..resources import Resource
from .curves import CURVE_STEPS
from .reader import NodeReader, Outputs, Row

# In kelvin. Cycles' colour stays the same beyond these.
_COLDEST, _HOTTEST = 800.0, 12000.0


def _color_at(kelvin: Floats) -> Floats:
    """Of luminance 1, by the fit of Krystek 1985 to the Planckian locus."""
    t = kelvin.clip(_COLDEST, _HOTTEST)
    u = 0.860117757 + t * (1.54118254e-4 + 1.28641212e-7 * t)
    u /= 1 + t * (8.42420235e-4 + 7.08145163e-7 * t)
    v = 0.317398726 + t * (4.22806245e-5 + 4.20481691e-8 * t)
    v /= 1 + t * (-2.89741816e-5 + 1.61456053e-7 * t)
    xyz = np.stack([1.5 * u / v, np.ones_like(t), (2 - 0.5 * u - 5 * v) / v], axis=-1)
    return to_working_space(xyz_to_rec709(xyz)).clip(0)


def _blackbody(n: NodeReader) -> Outputs:
    (kelvin,) = fold([n["Temperature"]])
    if isinstance(kelvin, Constant):
        return triple(_color_at(np.array(kelvin.value)).tolist())
    table = np.zeros((CURVE_STEPS + 1, 4), np.float32)
    table[:, :3] = _color_at(np.linspace(_COLDEST, _HOTTEST, len(table)))
    share = math("divide", math("subtract", kelvin, fixed(_COLDEST)), fixed(_HOTTEST - _COLDEST))
    return Swizzle(call("ramp_at", Resource(table), share, ZERO), "xyz")


ROWS: dict[str, Row] = {"BLACKBODY": _blackbody}
