"""Short ways to build expressions."""

from collections.abc import Iterable

from ...files.working_space import luminance_weights
from .expressions import BLACK, ONE, ZERO, Call, Constant, Expression, Triple


def fixed(value: float | Triple) -> Constant:
    return Constant(value, is_fixed=True)


def triple(values: Iterable[float]) -> Constant:
    x, y, z, *_ = values
    return Constant((x, y, z))


def call(function: str, *arguments: Expression | int) -> Call:
    return Call(function, arguments)


def math(operation: str, a: Expression, b: Expression = ZERO, c: Expression = ZERO) -> Call:
    return call(f"math_{operation}", a, b, c)


def vector(operation: str, a: Expression, b: Expression = BLACK) -> Call:
    return call(f"vector_{operation}", a, b, BLACK, ZERO)


def scaled(a: Expression, scale: Expression) -> Call:
    return call("vector_scale", a, BLACK, BLACK, scale)


def mean(values: Expression) -> Call:
    return call("weighted_sum", values, fixed((1 / 3, 1 / 3, 1 / 3)))


def luminance(color: Expression) -> Call:
    return call("weighted_sum", color, triple(luminance_weights()))


def product(a: Expression, b: Expression) -> Expression:
    if a is ZERO or b is ZERO:
        return ZERO
    return b if a is ONE else a if b is ONE else math("multiply", a, b)


def complement(a: Expression) -> Expression:
    return ONE if a is ZERO else ZERO if a is ONE else math("subtract", ONE, a)
