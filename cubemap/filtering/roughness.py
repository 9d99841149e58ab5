"""Which roughness an engine expects at each level of a specular cube.

Each function takes a level and the last level, which is the one of a single texel.
"""

from collections.abc import Callable
from math import sqrt

Convention = Callable[[int, int], float]


def linear(level: int, last: int) -> float:
    return level / last


def threejs(level: int, last: int) -> float:
    """It samples the level m r (2 - r), and takes the one of 8 texels as m."""
    return 1 - sqrt(1 - min(level / max(last - 3, 1), 1))


def filament(level: int, last: int) -> float:
    """The same curve, down to the level of 16 texels."""
    return threejs(level, last - 1)


def bevy(level: int, last: int) -> float:
    """It spreads the roughness evenly over the levels that there are. One texel is too coarse."""
    return min(level / max(last - 3, 1), 1)


def unity(level: int, _last: int) -> float:
    """Unity samples the level 6 r (1.7 - 0.7 r), whatever the size."""
    return (1.7 - sqrt(1.7**2 - 2.8 * min(level / 6, 1))) / 1.4


def unreal(level: int, last: int) -> float:
    """Unreal samples the level last - 2 + 1.2 log2(r)."""
    return float(min(2 ** ((level + 2 - last) / 1.2), 1))


def babylon(level: int, last: int) -> float:
    """Babylon.js samples the level 0.8 log2(size r^2)."""
    return float(min(2 ** ((level / 0.8 - last) / 2), 1))


# These engines take a file's last level for roughness 1, so their chains end there.
_ENDING_EARLY = (threejs, filament, bevy)


def chain(convention: Convention, size: int, as_mips: bool = False) -> list[float]:
    """The roughness of each level. The first is always the sky itself."""
    last = size.bit_length() - 1
    levels = [0.0, *(convention(level, last) for level in range(1, last + 1))]
    is_cut = as_mips and convention in _ENDING_EARLY and last > 0
    return levels[: levels.index(1) + 1] if is_cut else levels
