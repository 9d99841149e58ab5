"""Choosing directions on a sky, the brighter ones more often."""

import numpy as np

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats, Indices
from ...cubemap.faces import FACE_AXES, solid_angles

# A texel is then about as wide as the sun.
_BITS = 7
SIZE = 1 << _BITS
# The rest are spread evenly, for the surfaces that face away from the sun.
_SHARE_BY_BRIGHTNESS = 0.5

# A guide is coarse and may have missed a window, so some samples do not follow it.
_UNGUIDED_SHARE = 0.25
# Nor do those of a sun: the texels that are chosen this many times as often as the mean one.
_SUN_CHANCE = 30
# A guide's direction counts for the sky round it by exp(sharpness * cosine): for about 10 degrees.
_GUIDE_SHARPNESS = 30
# So many texels in a row form a square, which takes one value of a guide.
_GUIDED_BLOCK = 8 * 8


def _hilbert_curve() -> tuple[Indices, Indices]:
    """Orders a face's texels so that numbers which are evenly spaced give directions that are."""
    x: Indices = np.zeros(1, np.int32)
    y = x
    for side in 1 << np.arange(_BITS):
        quarters = (y, x), (x, y + side), (x + side, y + side), (2 * side - 1 - y, side - 1 - x)
        x, y = map(np.concatenate, zip(*quarters, strict=True))
    return x, y


_COLUMNS, _ROWS = _hilbert_curve()


class SkySampler:
    """Importance sampling of a sky, in a way that keeps stratified numbers stratified."""

    def __init__(self, lights: Floats, chances: Floats) -> None:
        """`lights` has each texel's radiance times its solid angle, and then that angle."""
        self._lights = lights
        self._chances = chances / chances.sum()
        self._cumulative = np.cumsum(self._chances)

    @classmethod
    def of(cls, cubemap: Cubemap) -> "SkySampler":
        areas = np.tile(solid_angles(SIZE)[_ROWS, _COLUMNS], 6).astype(float)
        faces = cubemap.resized(SIZE).faces[:, _ROWS, _COLUMNS]
        powers = (faces.reshape(-1, 3).clip(0) + 1e-9) * areas[:, None]
        chances = _SHARE_BY_BRIGHTNESS * powers.sum(axis=1) / powers.sum()
        chances += (1 - _SHARE_BY_BRIGHTNESS) * areas / areas.sum()
        return cls(np.column_stack([powers, areas]), chances)

    def guided(self, directions: Floats, importance: Floats) -> "SkySampler":
        """Returns a sampler that prefers the sky round the more important of some directions."""
        if not importance.any():
            return self
        texels = np.arange(_GUIDED_BLOCK // 2, len(self._chances), _GUIDED_BLOCK)
        middles = _directions_of(texels, np.full(2, 0.5))
        nearness = np.exp(_GUIDE_SHARPNESS * middles @ directions.T)
        guide = (nearness @ importance / nearness.sum(axis=1)).repeat(_GUIDED_BLOCK)
        factors = _UNGUIDED_SHARE + (1 - _UNGUIDED_SHARE) * guide / (guide @ self._chances)
        is_sun = self._chances > _SUN_CHANCE * self._chances.mean()
        return SkySampler(self._lights, self._chances * np.maximum(factors, is_sun))

    def choose(self, numbers: Floats, within: Floats) -> tuple[Floats, Floats]:
        """Turns `numbers` from 0 to 1 into unit vectors in cube space, and what each stands for.

        That is its radiance over the chance of choosing it, and as a fourth number 1 over that
        chance. `within` is the place inside the texels, from 0 to 1 across and down.
        """
        texels = np.searchsorted(self._cumulative, numbers * self._cumulative[-1])
        return _directions_of(texels, within), self._lights[texels] / self._chances[texels, None]


def _directions_of(texels: Indices, within: Floats) -> Floats:
    faces, places = np.divmod(texels, SIZE * SIZE)
    cells = np.stack([_COLUMNS[places], _ROWS[places]], axis=1)
    points = np.insert(2 * (cells + within) / SIZE - 1, 0, 1, axis=1)
    vectors = np.einsum("ni,nij->nj", points, FACE_AXES[faces])
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
