"""What the content of a picture says about its projection. Each looks at a thumbnail."""

import numpy as np

from ..arrays import Floats
from ..filtering.resample import bilinear, stretched
from ..mending.seams import JOINS_BELOW, compressed, misfits

_SIDE = 128
# In tone-mapped units: what noise leaves of a flat colour.
_FLAT = 0.01


def thumbnail(picture: Floats) -> Floats:
    step = max(min(picture.shape[:2]) // (4 * _SIDE), 1)
    return stretched(compressed(picture[::step, ::step].clip(0)), _SIDE, _SIDE)


def _spread(colours: Floats) -> float:
    listed = colours.reshape(-1, 3)
    return float(abs(listed - listed.mean(axis=0)).mean())


def wraps_round(picture: Floats) -> bool:
    return bool(misfits([picture])[1, 3] < JOINS_BELOW)


def has_poles(small: Floats, rows: tuple[int, ...] = (0, -1), share: float = 0.25) -> bool:
    """Whether each of these rows shows one point, as a panorama's first and last do."""
    return all(_spread(small[row]) < share * _spread(small) + _FLAT / 2 for row in rows)


def has_twin_halves(small: Floats, axis: int) -> bool:
    """Beyond what a gradient would give, which is the same in any two columns."""
    detail = small - small.mean(axis=1, keepdims=True)
    first, second = np.split(small, 2, axis)
    return _spread(detail) > _FLAT and bool(abs(first - second).mean() < 0.5 * _spread(detail))


def is_lighting_atlas(small: Floats) -> bool:
    """Whether the top half is repeated twice at half its size below, as in PlayCanvas' atlas."""
    shape = _SIDE // 16, _SIDE // 8  # Coarse, since the left copy is blurred.
    sky = stretched(small[: _SIDE // 2], *shape)
    copies = np.split(small[_SIDE // 2 : 3 * _SIDE // 4], 2, axis=1)
    distance = max(float(abs(stretched(copy, *shape) - sky).mean()) for copy in copies)
    return _spread(sky) > _FLAT and distance < 0.3 * _spread(sky)


def mirrors_at_its_edges(small: Floats) -> bool:
    """Whether each border runs on into its own mirror image, as smoothly as into the next line."""
    outer, inner = np.array([np.rot90(small, turns)[:2] for turns in range(4)]).swapaxes(0, 1)
    across, within = abs(outer - outer[:, ::-1]).mean(), abs(outer - inner).mean()
    return _spread(outer) > _FLAT and bool(across < min(1.1 * within + 0.002, 0.6 * _spread(outer)))


def _ring(small: Floats, radius: float) -> Floats:
    angles = np.linspace(0, 2 * np.pi, 256, endpoint=False)
    x, y = ((1 + radius * part) * _SIDE / 2 - 0.5 for part in (np.cos(angles), np.sin(angles)))
    return bilinear(small, x, y)


def is_disc(small: Floats) -> bool:
    centres = (np.arange(_SIDE) + 0.5) * 2 / _SIDE - 1
    corners = small[np.hypot(centres, centres[:, None]) > 1.05]
    blank = np.median(corners, axis=0)
    is_blank = (abs(corners - blank).max(axis=1) < 3 * _FLAT).mean() > 0.9
    return bool(is_blank and (abs(_ring(small, 0.9) - blank).max(axis=1) > 3 * _FLAT).mean() > 0.3)


def rim_squeeze(small: Floats) -> float:
    """How many times faster the picture changes towards a disc's rim than along it.

    Blender's eight skies give medians of 1.7 as a fisheye, 2.8 as a ball and 5 as an angular map.
    The ranges overlap, so this is only a hint.
    """
    inner, outer = _ring(small, 0.89), _ring(small, 0.915)
    along = sum(abs(ring - np.roll(ring, 1, axis=0)).mean() for ring in (inner, outer))
    return float(2 * abs(outer - inner).mean() / (along + 1e-6))
