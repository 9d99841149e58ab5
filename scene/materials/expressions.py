"""The expressions that a node graph is flattened into. Each is equal to itself alone."""

from collections.abc import Iterable
from dataclasses import dataclass

import bpy

from .resources import Resource

Triple = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Constant:
    value: float | Triple
    # A fixed value is written into the GLSL. Any other is data, which a slider may change.
    is_fixed: bool = False


@dataclass(frozen=True, eq=False)
class Call:
    """A call of a function in shaders/nodes. An `int` is a choice, such as a node's mode."""

    function: str
    arguments: tuple["Expression | int", ...]

    @property
    def parts(self) -> list["Expression"]:
        return [part for part in self.arguments if not isinstance(part, int)]


@dataclass(frozen=True, eq=False)
class Swizzle:
    vector: "Expression"
    components: str


@dataclass(frozen=True, eq=False)
class BumpHeights:
    """The values of `height` at a point and at two beside it, which lie `width` pixels away."""

    height: "Expression"
    # As in Cycles, where no node says otherwise.
    width: float = 0.1 if bpy.app.version >= (4, 5, 0) else 1.0


class SurfacePoint:
    """The `Point` of materials/point.glsl."""


Expression = Constant | Call | Swizzle | BumpHeights | Resource | SurfacePoint

POINT = SurfacePoint()
ZERO, ONE = Constant(0.0, is_fixed=True), Constant(1.0, is_fixed=True)
BLACK, WHITE = Constant((0, 0, 0), is_fixed=True), Constant((1, 1, 1), is_fixed=True)


def parts_of(expression: Expression) -> list[Expression]:
    match expression:
        case Call():
            return expression.parts
        case Swizzle(inner, _) | BumpHeights(inner):
            return [inner]
    return []


def in_order(roots: Iterable[Expression], enters_bumps: bool = True) -> list[Expression]:
    """Every expression below `roots` once, each after its parts."""
    done: dict[Expression, None] = {}
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        expression, has_parts_done = stack.pop()
        if has_parts_done:
            done[expression] = None
        elif expression not in done:
            stack.append((expression, True))
            if enters_bumps or not isinstance(expression, BumpHeights):
                stack += [(part, False) for part in reversed(parts_of(expression))]
    return list(done)
