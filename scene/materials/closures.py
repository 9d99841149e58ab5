"""What a shader socket carries: the values of one layered surface, and how two such are mixed.

Two surfaces become one whose values are their weighted means. That is exact for colours, and where
a mask chooses one or the other; two lobes of different roughness become one between them.
"""

from dataclasses import dataclass, fields, replace

from .arithmetic import call, complement, fixed, math, product, vector
from .expressions import BLACK, ONE, POINT, WHITE, ZERO, Expression

_Pair = tuple[Expression, Expression]
_USUAL_IOR, _USUAL_ROUGHNESS = fixed(1.5), fixed(0.5)
# About how much a dielectric reflects beside a metal, which is its say in a shared roughness.
_DIELECTRIC_SHARE = fixed(0.05)


@dataclass(frozen=True, eq=False)
class Closure:
    """The fields are those of `Material` in materials/material.glsl. As it stands, it is black."""

    base_color: Expression = BLACK
    alpha: Expression = ONE
    emission: Expression = BLACK
    weight: Expression = ONE
    metal_color: Expression = BLACK
    metallic: Expression = ZERO
    glass_color: Expression = WHITE
    transmission: Expression = ZERO
    specular_tint: Expression = WHITE
    specular: Expression = ZERO
    translucent_color: Expression = BLACK
    roughness: Expression = _USUAL_ROUGHNESS
    coat_tint: Expression = WHITE
    coat: Expression = ZERO
    sheen: Expression = BLACK
    sheen_roughness: Expression = _USUAL_ROUGHNESS
    tint: Expression = WHITE
    ior: Expression = _USUAL_IOR
    absorption: Expression = BLACK
    metal_edge: Expression = ONE
    normal: Expression = BLACK
    multiscatter: Expression = ONE
    coat_normal: Expression = BLACK
    coat_roughness: Expression = ZERO
    coat_ior: Expression = _USUAL_IOR
    stretch: Expression = BLACK

    def by_name(self) -> dict[str, Expression]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


# What an empty socket gives. It sends out no light, and lets none through.
NOTHING = Closure(weight=ZERO)

_VECTORS = {name for name, value in Closure().by_name().items() if value in (BLACK, WHITE)}


def mixed(first: Closure, second: Closure, share: Expression) -> Closure:
    weights = _shared(first.weight, second.weight, share)
    passing = _shared(complement(first.alpha), complement(second.alpha), share)
    alpha = ONE if passing == (ZERO, ZERO) else call("mix_float", first.alpha, second.alpha, share)
    absorption = _between("absorption", first, second, share)
    return replace(_joined(first, second, weights, passing), alpha=alpha, absorption=absorption)


def added(first: Closure, second: Closure) -> Closure:
    passing = complement(first.alpha), complement(second.alpha)
    alpha = ONE if passing == (ZERO, ZERO) else call("clamp_unit", complement(_sum(*passing)))
    absorption = vector("add", first.absorption, second.absorption)
    joined = _joined(first, second, (first.weight, second.weight), passing)
    return replace(joined, alpha=alpha, absorption=absorption)


def _joined(first: Closure, second: Closure, weights: _Pair, passing: _Pair) -> Closure:
    """Each value counts by how much its own surface has of the layer that it belongs to."""
    share = _share_of_second(*weights)
    amounts = _amounts(first), _amounts(second)
    values: dict[str, Expression] = {}
    for layer, names in _LAYERS.items():
        own = _shared(amounts[0][layer], amounts[1][layer], share)
        layer_share = share if layer == "whole" else _share_of_second(*own)
        values |= {name: _between(name, first, second, layer_share) for name in names.split()}
    tint = _between("tint", first, second, _share_of_second(*passing))
    return Closure(**values, weight=_sum(*weights), tint=tint)


_LAYERS = {
    "whole": "emission metallic transmission coat sheen normal",
    "matte": "base_color translucent_color",
    "dielectric": "specular",
    "metal": "metal_color metal_edge",
    "glass": "glass_color",
    "refracting": "ior specular_tint",
    "shiny": "roughness multiscatter stretch",
    "coat": "coat_tint coat_normal coat_roughness coat_ior",
    "sheen": "sheen_roughness",
}


def _amounts(closure: Closure) -> dict[str, Expression]:
    matte = complement(_sum(closure.metallic, closure.transmission))
    dielectric = product(matte, product(closure.specular, _DIELECTRIC_SHARE))
    refracting = _sum(closure.transmission, dielectric)
    return {
        "whole": ONE,
        "matte": matte,
        "dielectric": complement(closure.metallic),
        "metal": closure.metallic,
        "glass": closure.transmission,
        "refracting": refracting,
        "shiny": _sum(closure.metallic, refracting),
        "coat": closure.coat,
        "sheen": ZERO if closure.sheen is BLACK else call("largest", closure.sheen),
    }


def _shared(a: Expression, b: Expression, share: Expression) -> _Pair:
    return product(complement(share), a), product(share, b)


def _sum(a: Expression, b: Expression) -> Expression:
    return b if a is ZERO else a if b is ZERO else math("add", a, b)


def _share_of_second(first: Expression, second: Expression) -> Expression:
    if second is ZERO or first is ZERO:
        return ZERO if second is ZERO else ONE
    return call("clamp_unit", math("divide", second, _sum(first, second)))


def _between(name: str, first: Closure, second: Closure, share: Expression) -> Expression:
    a: Expression = getattr(first, name)
    b: Expression = getattr(second, name)
    if a is b or share is ZERO or share is ONE:
        return b if share is ONE else a
    if name.endswith("normal"):
        a, b = (call("point_normal", POINT) if normal is BLACK else normal for normal in (a, b))
    if name in _VECTORS:
        return call("mix_vector", a, b, call("splat", share))
    return call("mix_float", a, b, share)
