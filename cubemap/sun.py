"""Finding a sky's strongest light, and taking it out of the sky."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .cube import Cubemap
from .faces import face_vectors, solid_angles, texel_centres

# The light is whatever exceeds the sky round it, within this angle of its middle.
_CONE = np.radians(5)
# That sky is the median of a ring which ends here.
_RING = np.radians(7)
# A texel of the first is 1.4 degrees wide, and one of the second a third of a degree.
_SEARCH_SIZE = 64
_MEASURING_SIZE = 256


@dataclass(frozen=True, eq=False)
class SkyLight:
    """A small bright part of a sky."""

    # Towards it, in cube space.
    direction: Floats
    # On a surface that faces it.
    irradiance: Floats
    # The radiance of the sky round it.
    fill: Floats

    def taken_from(self, cubemap: Cubemap) -> Cubemap:
        """Returns the sky without this light."""
        faces = cubemap.faces.copy()
        for face, pixels in enumerate(faces):
            is_inside = _directions(face, cubemap.size) @ self.direction > np.cos(_CONE)
            pixels[is_inside] = np.minimum(pixels[is_inside], self.fill)
        return Cubemap(faces)


def strongest_light(cubemap: Cubemap) -> SkyLight:
    """Finds the brightest spot of a sky, which need not be a sun."""
    size = min(max(cubemap.size, _SEARCH_SIZE), _MEASURING_SIZE)
    sky = cubemap.resized(size)
    brightest = sky.resized(_SEARCH_SIZE).faces.sum(axis=3).argmax()
    direction = _all_directions(_SEARCH_SIZE)[brightest]
    directions = _all_directions(size)
    is_near = directions @ direction > np.cos(2 * _RING)
    directions, colors = directions[is_near], sky.faces.reshape(-1, 3)[is_near].clip(0)
    areas = np.tile(solid_angles(size).ravel(), 6)[is_near, None].astype(float)
    for _ in range(3):
        cosines = directions @ direction
        is_inside = cosines > np.cos(_CONE)
        fill = np.median(colors[~is_inside & (cosines > np.cos(_RING))], axis=0)
        excess = (colors - fill).clip(0) * areas * is_inside[:, None]
        centroid = excess.sum(axis=1) @ directions + 1e-30 * direction
        direction = centroid / np.linalg.norm(centroid)
    return SkyLight(direction, excess.sum(axis=0), fill)


def _directions(face: int, size: int) -> Floats:
    centres = texel_centres(size)
    vectors = face_vectors(face, centres, centres)
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _all_directions(size: int) -> Floats:
    return np.concatenate([_directions(face, size).reshape(-1, 3) for face in range(6)])
