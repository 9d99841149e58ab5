"""Step two: working out what is constant, and what range the rest can take.

No rule looks at a value that a slider can change, so a program never depends on one. A function
that has no rule here is simply left to the GPU.
"""

from collections.abc import Callable, Iterable
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from .expressions import BumpHeights, Call, Constant, Expression, Swizzle, in_order

Range = tuple[float, float]
_BINARY_FUNCTIONS = "math_less_than", "math_greater_than", "math_round", "math_compare"


def _mix(a: np.ndarray, b: np.ndarray, share: np.ndarray) -> ArrayLike:
    return a * (1 - share) + b * share


_ARITHMETIC: dict[str, Callable[..., ArrayLike]] = {
    "add": lambda a, b, *_: a + b,
    "subtract": lambda a, b, *_: a - b,
    "multiply": lambda a, b, *_: a * b,
    "multiply_add": lambda a, b, c, *_: a * b + c,
    "divide": lambda a, b, *_: np.where(b != 0, a / b, 0),
    "minimum": lambda a, b, *_: np.minimum(a, b),
    "maximum": lambda a, b, *_: np.maximum(a, b),
}
_RULES: dict[str, Callable[..., ArrayLike]] = {
    **{f"{kind}_{name}": rule for name, rule in _ARITHMETIC.items() for kind in ("math", "vector")},
    "math_less_than": lambda a, b, _: float(a < b),
    "math_greater_than": lambda a, b, _: float(a > b),
    "vector_scale": lambda a, _b, _c, scale: a * scale,
    "clamp_unit": lambda a: a.clip(0, 1),
    "clamp_unit_vector": lambda a: a.clip(0, 1),
    "mix_float": _mix,
    "mix_vector": _mix,
    "blend_mix": _mix,
    "blend_multiply": lambda a, b, share: _mix(a, a * b, share),
    "inverted": lambda a, share: _mix(a, 1 - a, share),
    "splat": lambda a: np.full(3, a),
    "combine": lambda *parts: np.array(parts),
    "weighted_sum": np.dot,
    "largest": np.max,
    "rgb_to_rgb_model": lambda a: a,
    "rgb_from_rgb_model": lambda a: a,
}


def fold(
    roots: Iterable[Expression], rule: Callable[[Expression], Expression] = lambda same: same
) -> list[Expression]:
    """A caller's own `rule` may then put something else in each expression's place."""
    roots = list(roots)
    folded: dict[Expression, Expression] = {}
    for expression in in_order(roots):
        folded[expression] = rule(_folded(expression, folded))
    return [folded[root] for root in roots]


def is_zero(expression: Expression) -> bool:
    (folded,) = fold([expression])
    return isinstance(folded, Constant) and not np.any(folded.value)


def _folded(expression: Expression, folded: dict[Expression, Expression]) -> Expression:
    match expression:
        case BumpHeights(height, width):
            return BumpHeights(folded[height], width)
        case Swizzle(vector, axes):
            inner = folded[vector]
            if isinstance(inner, Constant) and isinstance(inner.value, tuple) and len(axes) == 1:
                return Constant(inner.value["xyz".index(axes)], inner.is_fixed)
            return Swizzle(inner, axes)
        case Call(function, arguments):
            parts = tuple(part if isinstance(part, int) else folded[part] for part in arguments)
            constants = [part for part in parts if isinstance(part, Constant)]
            if function not in _RULES or len(constants) < len(parts):
                return Call(function, parts)
            values = (np.array(constant.value, float) for constant in constants)
            with np.errstate(all="ignore"):
                result = np.nan_to_num(np.array(_RULES[function](*values), np.float32))
            value = tuple(result.tolist()) if result.ndim else float(result)
            return Constant(value, all(constant.is_fixed for constant in constants))
    return expression


class Ranges:
    """Bounds on the channels of folded expressions, which decide how a material has to be drawn."""

    def __init__(self, roots: Iterable[Expression]) -> None:
        self._ranges: dict[Expression, Range] = {}
        # Those that are only ever 0 or 1.
        self.binary: set[Expression] = set()
        for expression in in_order(roots):
            self._ranges[expression] = self._range_of(expression)
            if self._is_binary(expression):
                self.binary.add(expression)

    def __getitem__(self, expression: Expression) -> Range:
        return self._ranges[expression]

    def _range_of(self, expression: Expression) -> Range:
        if isinstance(expression, Constant):
            values = expression.value if isinstance(expression.value, tuple) else [expression.value]
            return min(values), max(values)
        if not isinstance(expression, Call):
            return -inf, inf
        match expression.function, [self._ranges[part] for part in expression.parts]:
            case "clamp_unit" | "clamp_unit_vector", [(low, high)]:
                return min(max(low, 0), 1), min(max(high, 0), 1)
            case "splat" | "largest", [same]:
                return same
            case "math_add", [a, b, _]:
                return a[0] + b[0], a[1] + b[1]
            case "math_subtract", [a, b, _]:
                return a[0] - b[1], a[1] - b[0]
            case ("math_multiply", [a, b, _]) | ("vector_scale", [a, _, _, b]):
                corners = [x * y if x and y else 0 for x in a for y in b]
                return min(corners), max(corners)
            case "math_divide", [a, b, _] if a == (0, 0) or 0 < b[0] == b[1]:
                return (0, 0) if a == (0, 0) else (a[0] / b[0], a[1] / b[0])
            case "mix_float" | "mix_vector", [a, b, share] if share[0] >= 0 and share[1] <= 1:
                ends = [
                    (x * (1 - t) if t < 1 else 0) + (y * t if t else 0)
                    for x, y in zip(a, b, strict=True)
                    for t in share
                ]
                return min(ends), max(ends)
        return -inf, inf

    def _is_binary(self, expression: Expression) -> bool:
        if isinstance(expression, Constant):
            return expression.value in (0, 1)
        if not isinstance(expression, Call):
            return False
        if expression.function in _BINARY_FUNCTIONS:
            return True
        keeps = expression.function in ("math_subtract", "math_multiply", "clamp_unit", "mix_float")
        return keeps and all(argument in self.binary for argument in expression.arguments)
