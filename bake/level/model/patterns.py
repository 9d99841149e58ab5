"""Telling what an expression comes to with its present values, and what it depends on."""

from collections.abc import Iterable
from enum import Flag, auto
from typing import NamedTuple

import numpy as np
from mathutils import Euler, Matrix

from ....cubemap.arrays import Floats
from ....scene.materials import expressions
from ....scene.materials.expressions import BLACK, ONE, ZERO, Call, Constant, Expression, Swizzle
from ....scene.materials.fold import fold
from ....scene.materials.nodes.reader import uv_map
from ....scene.materials.resources import MeshAttribute, Resource

_CLIPPED = 2  # Among an image's extensions.


class Reads(Flag):
    """What an expression varies with."""

    IMAGES = auto()
    SURFACE = auto()
    OBJECT = auto()
    VIEW = auto()


_HEAD_ON = "fresnel", "layer_fresnel", "layer_facing"
_READS = {
    "image_at": Reads.IMAGES,
    **dict.fromkeys(("bump", "normal_map_tangent"), Reads(0)),
    **dict.fromkeys(("object_info", "object_color", "object_location"), Reads.OBJECT),
    **dict.fromkeys(("point_position", "point_true_normal"), Reads.SURFACE | Reads.OBJECT),
    **dict.fromkeys(("point_incoming", "point_reflection", "point_window"), Reads.VIEW),
    **dict.fromkeys((*_HEAD_ON, "world_to_camera"), Reads.VIEW),
}


def is_all(expression: Expression, value: float) -> bool:
    return isinstance(expression, Constant) and bool(np.allclose(expression.value, value))


def shortened(expression: Expression) -> Expression:
    """Leaves out a step that changes nothing. It is a rule for `fold`."""
    if not isinstance(expression, Call):
        return expression
    match expression.function, expression.parts:
        case "mix_float" | "mix_vector" | "blend_mix", [a, b, share]:
            is_same = a is b or (isinstance(a, Constant) and is_all(b, a.value))  # type: ignore[arg-type]
            if is_same or is_all(share, 0) or is_all(share, 1):
                return b if is_all(share, 1) else a
            if expression.function == "mix_float" and is_all(a, 0) and is_all(b, 1):
                return share
        case ("math_multiply" | "vector_multiply", [a, b, *_]) | ("vector_scale", [a, _, _, b]):
            if is_all(a, 0) or is_all(b, 0):
                return ZERO if expression.function == "math_multiply" else BLACK
            if is_all(b, 1) or (is_all(a, 1) and expression.function != "vector_scale"):
                return a if is_all(b, 1) else b
        case "math_add" | "vector_add", [a, b, *_] if is_all(a, 0) or is_all(b, 0):
            return a if is_all(b, 0) else b
        case "math_divide", [a, b, _] if a is b or is_all(a, 0) or is_all(b, 1):
            return ONE if a is b else a
        case "clamp_unit" | "clamp_unit_vector" | "rgb_to_rgb_model", [a] if _is_unit(a):
            return a
    return expression


def _is_unit(expression: Expression) -> bool:
    """Whether it is made of images and colours that are not amplified, and so lies in 0 to 1."""
    factor, parts = factors_of(expression)
    inner = (part.vector if isinstance(part, Swizzle) else part for part in parts)
    is_dimmed = bool(factor.min() >= 0 and factor.max() <= 1)
    return is_dimmed and all(texel_of(part) or vertex_colors_of(part) for part in inner)


def texel_of(expression: Expression) -> Call | None:
    """Returns the look-up, if an expression is no more than an image's colour."""
    match expression:
        case Call("image_at"):
            return expression
        case Call(function, (Call("image_at") as texel,)) if function.startswith("alpha_"):
            return texel
    return None


def vertex_colors_of(expression: Expression) -> MeshAttribute | None:
    match expression.vector if isinstance(expression, Swizzle) else expression:
        case Call("point_attribute", (_, Resource(MeshAttribute("COLOR" | "ANY") as colors))):
            return colors if getattr(expression, "components", "xyz") == "xyz" else None
    return None


def factors_of(expression: Expression) -> tuple[Floats, list[Expression]]:
    """Returns the constant and the varying parts that an expression is the product of."""
    match expression:
        case Constant(value):
            return np.array(value), []
        case Call("vector_multiply" | "math_multiply" | "blend_multiply" | "vector_scale"):
            a, b, *rest = expression.parts
            b = rest[-1] if expression.function == "vector_scale" else b
            is_whole = expression.function != "blend_multiply" or is_all(rest[0], 1)
            if is_whole and (expression.function != "vector_scale" or isinstance(b, Constant)):
                (first, of_first), (second, of_second) = factors_of(a), factors_of(b)
                return first * second, of_first + of_second
    return np.array(1.0), [expression]


def reads_of(*roots: Expression) -> Reads:
    reads, waiting, seen = Reads(0), list(roots), set()
    while waiting:
        if (expression := waiting.pop()) in seen:
            continue
        seen.add(expression)
        parts = expressions.parts_of(expression)
        match expression:
            # These are the same on each object that shares a mesh.
            case Call("world_to_object", (_, Call("point_position" | "point_normal"), _)):
                reads, parts = reads | Reads.SURFACE, []
            case Call("image_at", (_, _, Call("point_uv"), *_)):
                reads, parts = reads | Reads.IMAGES, []
            case Call("normal_map_tangent"):
                parts = parts[:3]
            case Call("bump", (_, Call("point_normal"), *_)):
                parts = parts[2:]
            case Call(function, (_, Call("point_normal"), *_)) if function in _HEAD_ON:
                reads, parts = reads | Reads.VIEW, parts[2:]
            case Call("point_normal"):
                reads |= Reads.SURFACE | Reads.OBJECT
            case Call(function) if expressions.POINT in parts:
                reads |= _READS.get(function, Reads.SURFACE)
        waiting += parts
    return reads


class Tiling(NamedTuple):
    """How a UV map lays images on a surface."""

    uv_map: str
    # Two rows, for u and v, of a 2D transform.
    transform: tuple[float, ...]
    extension: int


def as_tile(roots: Iterable[Expression]) -> tuple[Tiling, list[Expression]] | None:
    """If nothing but images vary, and all lie alike, returns how; and the roots for one tile."""
    roots = list(roots)
    calls = [own for own in expressions.in_order(roots) if isinstance(own, Call)]
    tilings = {_tiling_of(texel) for texel in calls if texel.function == "image_at"}
    if len(tilings) != 1 or (tiling := tilings.pop()) is None or tiling.extension == _CLIPPED:
        return None

    def on_tile(expression: Expression) -> Expression:
        if isinstance(expression, Call) and expression.function in _UV_ARGUMENTS:
            arguments = list(expression.arguments)
            arguments[_UV_ARGUMENTS[expression.function]] = uv_map()
            return Call(expression.function, tuple(arguments))
        return expression

    roots = fold(roots, on_tile)
    return None if Reads.SURFACE in reads_of(*roots) else (tiling, roots)


_UV_ARGUMENTS = {"image_at": 2, "normal_map_tangent": 3}


def _tiling_of(texel: Call) -> Tiling | None:
    place, matrix, extension = texel.arguments[2], Matrix(), texel.arguments[4]
    while True:
        match place:
            case Call("project_flat", (place,)):
                pass
            case Call(
                "mapping_point" | "mapping_texture" as kind,
                (place, Constant(tuple(shift)), Constant(tuple(turn)), Constant(tuple(scale))),
            ):
                step = Matrix.LocRotScale(shift, Euler(turn), scale)
                matrix @= step if kind == "mapping_point" else step.inverted_safe()
            case Call("point_uv"):
                name = ""
                break
            case Swizzle(Call("point_attribute", (_, Resource(MeshAttribute("UV", name)))), _):
                break
            case _:
                return None
    assert isinstance(extension, int)
    return Tiling(name, tuple(np.array(matrix)[:2, [0, 1, 3]].round(6).ravel()), extension)
