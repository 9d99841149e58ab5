"""What a material's Surface setting means. The viewport and Write to Nodes both follow this."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ...settings.material import MaterialSettings

# An expression of the viewport's, or a socket or constant of a node tree.
_Value = TypeVar("_Value")


class Finish(NamedTuple):
    """The Mirror or the Glass that takes the place of a material's own layers."""

    is_glass: bool
    color: tuple[float, ...]
    roughness: float
    # How much of the surface it covers. The rest keeps its colour, under a glaze.
    share: float
    ior: float


class Alphas(NamedTuple, Generic[_Value]):
    """What a material's opacity can come from."""

    of_nodes: _Value
    # Whether an image has a part in that.
    is_painted: bool
    # The alpha of the base colour's image, and the Opacity Mask.
    of_base_color: _Value | None
    mask: _Value | None


def finish_of(own: MaterialSettings) -> Finish | None:
    if own.surface not in ("REFLECT", "REFRACT"):
        return None
    is_glass = own.surface == "REFRACT"
    share = 1.0 if is_glass else own.reflectivity
    return Finish(is_glass, tuple(own.tint), own.roughness, share, own.ior)


def absorption_of(own: MaterialSettings) -> tuple[float, ...] | None:
    """Returns what the inside absorbs for each unit of length, if the settings say."""
    color = np.clip(own.depth_color, 1e-4, 1)
    return tuple((-np.log(color) / own.depth_distance).tolist()) if color.min() < 1 else None


def alpha_of(
    own: MaterialSettings,
    alphas: Alphas[_Value],
    number: Callable[[float], _Value],
    multiply: Callable[[_Value, _Value], _Value],
) -> _Value | None:
    """Returns the opacity before any threshold, or None where that of the nodes stays."""
    painted = alphas.of_nodes if alphas.is_painted else None
    if own.surface == "CUTOUT" and painted is None:
        painted = alphas.of_base_color
    # A chosen surface keeps the holes of an image, but is otherwise whole.
    holes = alphas.mask or painted or number(1.0)
    if own.surface == "TRANSPARENT":
        return multiply(holes, number(own.opacity))
    if own.surface in ("REFLECT", "REFRACT"):
        return holes
    if alphas.mask:
        return alphas.mask if painted else multiply(alphas.mask, alphas.of_nodes)
    return painted if own.surface == "CUTOUT" else None
