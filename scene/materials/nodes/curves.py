"""The rows of the nodes that are sampled into tables: the colour ramp, curves and Blackbody."""

from collections.abc import Callable, Sequence

import numpy as np

from ....cubemap.arrays import Floats
from ....cubemap.color_spaces import xyz_to_rec709
from ....files.working_space import to_working_space
from ....shaders import constant
from ..arithmetic import call, fixed, math, triple
from ..expressions import ZERO, Constant, Expression, Swizzle
from ..fold import fold
from ..resources import Resource
from .reader import NodeReader, Outputs, Row, color_and_alpha

CURVE_STEPS = constant("CURVE_STEPS")
# In kelvin. Cycles' colour stays the same beyond these.
_COLDEST, _HOTTEST = 800.0, 12000.0


def _table(value_at: Callable[[float], Sequence[float]], low: float, high: float) -> Resource:
    places = np.linspace(low, high, CURVE_STEPS + 1).tolist()
    return Resource(np.array([value_at(place) for place in places], np.float32))


def _ramp(n: NodeReader) -> Outputs:
    ramp = n.node.color_ramp
    is_stepped = Constant(float(ramp.interpolation == "CONSTANT"))
    return color_and_alpha(call("ramp_at", _table(ramp.evaluate, 0, 1), n["Fac"], is_stepped))


def _curved(n: NodeReader, values: Expression, share: Expression) -> Expression:
    """One curve serves all channels. A fourth comes before each of three others."""
    mapping = n.node.mapping
    mapping.initialize()
    curves = list(mapping.curves)
    places = [point.location.x for curve in curves for point in curve.points]
    low, high = min(places), max(*places, min(places) + 1e-6)

    def value_at(place: float) -> list[float]:
        before = mapping.evaluate(curves[3], place) if len(curves) == 4 else place
        return [*(mapping.evaluate(curve, before) for curve in (3 * curves)[:3]), 0]

    extent = triple((low, high, mapping.extend == "EXTRAPOLATED"))
    curved = call("curves_at", _table(value_at, low, high), values, extent)
    return call("mix_vector", values, curved, call("splat", share))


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


ROWS: dict[str, Row] = {
    "BLACKBODY": _blackbody,
    "VALTORGB": _ramp,
    "CURVE_RGB": lambda n: _curved(n, n["Color"], n["Fac"]),
    "CURVE_VEC": lambda n: _curved(n, n["Vector"], n["Fac"]),
    "CURVE_FLOAT": lambda n: Swizzle(_curved(n, call("splat", n["Value"]), n["Factor"]), "x"),
}
