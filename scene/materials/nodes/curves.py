"""The rows of the colour ramp and the curves, which Blender itself samples into tables."""

from collections.abc import Callable, Sequence

import numpy as np

from ....shaders import constant
from ..arithmetic import call, triple
from ..expressions import Constant, Expression, Swizzle
from ..resources import Resource
from .reader import NodeReader, Outputs, Row, color_and_alpha

CURVE_STEPS = constant("CURVE_STEPS")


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


ROWS: dict[str, Row] = {
    "VALTORGB": _ramp,
    "CURVE_RGB": lambda n: _curved(n, n["Color"], n["Fac"]),
    "CURVE_VEC": lambda n: _curved(n, n["Vector"], n["Fac"]),
    "CURVE_FLOAT": lambda n: Swizzle(_curved(n, call("splat", n["Value"]), n["Factor"]), "x"),
}
