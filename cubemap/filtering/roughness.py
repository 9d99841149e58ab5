"""Which roughness an engine expects at each level of a specular cube.

Each function takes a level and the last level, which is the one of a single texel.
"""

from collections.abc import Callable
from math import sqrt

Convention = Callable[[int, int], float]


def linear(level: int, last: int) -> float:
    return level / last


def unity(level: int, _last: int) -> float:
    """Unity samples the level 6 r (1.7 - 0.7 r), whatever the size."""
    return (1.7 - sqrt(1.7**2 - 2.8 * min(level / 6, 1))) / 1.4


def unreal(level: int, last: int) -> float:
    """Unreal samples the level last - 2 + 1.2 log2(r)."""
    return float(min(2 ** ((level + 2 - last) / 1.2), 1))


def babylon(level: int, last: int) -> float:
    """Babylon.js samples the level 0.8 log2(size r^2)."""
    return float(min(2 ** ((level / 0.8 - last) / 2), 1))


def chain(convention: Convention, size: int) -> list[float]:
    """The roughness of each level. The first is always the sky itself."""
    last = size.bit_length() - 1
    return [0.0, *(convention(level, last) for level in range(1, last + 1))]
