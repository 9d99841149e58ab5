"""A glow around bright things that is round in every direction, and so has no seams."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..cube import Cubemap
from ..faces import solid_angles
from .ggx import FilterSource

# GGX lobes have the long tails of a lens's glare. These fall to half at 0.4, 1.5 and 6 degrees.
# Each roughness comes with a face size that resolves it.
_LOBES = ((0.07, 512), (0.14, 128), (0.28, 64))
# Makes the function that blurs a sky to a roughness, at a size.
_FilterMaker = Callable[[FilterSource], Callable[[float, int], Cubemap]]


def with_bloom(cubemap: Cubemap, share: float, filter_of: _FilterMaker) -> Cubemap:
    """Spreads a `share` of the light. The sky's energy stays the same."""
    filtered, energy = filter_of(FilterSource.of(cubemap)), _energy(cubemap.faces)
    faces = cubemap.faces * np.float32(1 - share)
    for roughness, size in _LOBES:
        glow = filtered(roughness, min(size, cubemap.size)).resized(cubemap.size).faces
        faces += glow * (share / len(_LOBES) * energy / np.maximum(_energy(glow), 1e-30))
    return Cubemap(faces)


def _energy(faces: Floats) -> Floats:
    areas = solid_angles(faces.shape[1])
    return np.einsum("fyxc,yx->c", faces, areas, dtype=np.float64).astype(np.float32)
