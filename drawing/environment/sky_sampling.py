"""Choosing directions on a sky, the brighter ones more often."""

import numpy as np

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...cubemap.faces import FACE_AXES, solid_angles

# A texel is then about as wide as the sun.
_BITS = 7
SIZE = 1 << _BITS
# The rest are spread evenly, for the surfaces that face away from the sun.
_SHARE_BY_BRIGHTNESS = 0.5


class SkySampler:
    """Importance sampling of a sky, in a way that keeps stratified numbers stratified."""

    def __init__(self, cubemap: Cubemap) -> None:
        # Along a Z curve, so that numbers which are evenly spaced give directions that are.
        code, bits = np.arange(SIZE * SIZE), np.arange(_BITS)
        self._columns, self._rows = (
            (code[:, None] >> 2 * bits + shift & 1) @ (1 << bits) for shift in (0, 1)
        )
        areas = np.tile(solid_angles(SIZE)[self._rows, self._columns], 6).astype(float)
        faces = cubemap.resized(SIZE).faces[:, self._rows, self._columns]
        powers = (faces.reshape(-1, 3).clip(0) + 1e-9) * areas[:, None]
        chances = _SHARE_BY_BRIGHTNESS * powers.sum(axis=1) / powers.sum()
        chances += (1 - _SHARE_BY_BRIGHTNESS) * areas / areas.sum()
        self._cumulative = np.cumsum(chances)
        self._lights = np.column_stack([powers, areas]) / chances[:, None]

    def choose(self, numbers: Floats, within: Floats) -> tuple[Floats, Floats]:
        """Turns `numbers` from 0 to 1 into unit vectors in cube space, and what each stands for.

        That is its radiance over the chance of choosing it, and as a fourth number 1 over that
        chance. `within` is the place inside the texels, from 0 to 1 across and down.
        """
        texels = np.searchsorted(self._cumulative, numbers * self._cumulative[-1])
        faces, places = np.divmod(texels, SIZE * SIZE)
        cells = np.stack([self._columns[places], self._rows[places]], axis=1)
        points = np.insert(2 * (cells + within) / SIZE - 1, 0, 1, axis=1)
        vectors = np.einsum("ni,nij->nj", points, FACE_AXES[faces])
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True), self._lights[texels]
