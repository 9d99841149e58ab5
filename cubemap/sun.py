"""Finding a sky's sun or other strongest light, and taking it out of the sky."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, unit
from .cube import Cubemap
from .faces import face_vectors, solid_angles, texel_centres, texel_directions
from .frames import NATIVE

_UP = NATIVE.matrix[:, 2]
# The light is whatever exceeds the sky round it, within this angle of its middle.
CONE = np.radians(5)
# That sky is the median of a ring which ends here.
_RING = np.radians(7)
# A texel of the first is 1.4 degrees wide, and one of the second a third of a degree.
_SEARCH_SIZE = 64
_MEASURING_SIZE = 256
# What is this many times brighter than the sky's mean must come from one direction. The length
# of its mean direction is 0.99 or more for Blender's four sunny skies, and at most 0.87 for the
# others.
_BRIGHT, _LEAST_COHERENCE = 14, 0.95
# The sine of the height below which bright spots beside a sun are its glints.
_LOWEST_SUN = -0.02
# A sun has this share of all the light, and this share of its own within the core.
_LEAST_SHARE, _CORE, _LEAST_CORE_SHARE = 0.015, np.radians(2), 0.5


@dataclass(frozen=True, eq=False)
class SkyLight:
    """A small bright part of a sky."""

    # Towards it, in cube space.
    direction: Floats
    # On a surface that faces it.
    irradiance: Floats
    # The radiance of the sky round it.
    fill: Floats
    # The share of its light that comes from within two degrees of its middle.
    compactness: float = 1.0

    def taken_from(self, cubemap: Cubemap) -> Cubemap:
        """Returns the sky without this light."""
        faces, centres = cubemap.faces.copy(), texel_centres(cubemap.size)
        for face, pixels in enumerate(faces):
            is_inside = unit(face_vectors(face, centres, centres)) @ self.direction > np.cos(CONE)
            pixels[is_inside] = np.minimum(pixels[is_inside], self.fill)
        return Cubemap(faces)


def strongest_light(cubemap: Cubemap) -> SkyLight:
    """Finds the brightest spot of a sky, which need not be a sun."""
    size = min(max(cubemap.size, _SEARCH_SIZE), _MEASURING_SIZE)
    sky = cubemap.resized(size)
    brightest = sky.resized(_SEARCH_SIZE).faces.sum(axis=3).argmax()
    direction = texel_directions(_SEARCH_SIZE).reshape(-1, 3)[brightest]
    directions = texel_directions(size)
    is_near = directions @ direction > np.cos(2 * _RING)
    directions, colors = directions[is_near], sky.faces[is_near].clip(0)
    areas = np.tile(solid_angles(size), (6, 1, 1))[is_near][:, None].astype(float)
    for _ in range(3):
        cosines = directions @ direction
        is_inside = cosines > np.cos(CONE)
        fill = np.median(colors[~is_inside & (cosines > np.cos(_RING))], axis=0)
        excess = (colors - fill).clip(0) * areas * is_inside[:, None]
        centroid = excess.sum(axis=1) @ directions + 1e-30 * direction
        direction = centroid / np.linalg.norm(centroid)
    core = excess[directions @ direction > np.cos(_CORE)].sum()
    return SkyLight(direction, excess.sum(axis=0), fill, core / max(excess.sum(), 1e-30))


def find_sun(cubemap: Cubemap) -> SkyLight | None:
    """Returns the sun, or None for a sky that is overcast, has several lamps, or `is_clipped`."""
    sky = cubemap.resized(min(max(cubemap.size, _SEARCH_SIZE), _MEASURING_SIZE))
    light, radiances = strongest_light(sky), sky.faces.sum(axis=3).ravel().clip(0)
    directions = texel_directions(sky.size).reshape(-1, 3)
    areas = np.tile(solid_angles(sky.size).ravel(), 6).astype(float)
    total = radiances @ areas
    bright = (radiances - _BRIGHT * total / (4 * np.pi)).clip(0) * areas
    if light.direction @ _UP > _LOWEST_SUN:
        bright[directions @ _UP < _LOWEST_SUN] = 0  # Water, cars and snow mirror the sun.
    coherence = np.linalg.norm(bright @ directions) / max(bright.sum(), 1e-30)
    is_strong = light.irradiance.sum() > _LEAST_SHARE * total
    is_sun = is_strong and coherence > _LEAST_COHERENCE and light.compactness > _LEAST_CORE_SHARE
    return light if is_sun and not is_clipped(cubemap) else None


def floor_irradiance(cubemap: Cubemap) -> float:
    """Returns the sum of the three channels of the light on a surface that faces up."""
    radiances = cubemap.resized(_SEARCH_SIZE).faces.sum(axis=3) * solid_angles(_SEARCH_SIZE)
    return float(radiances.ravel() @ (texel_directions(_SEARCH_SIZE) @ _UP).clip(0).ravel())


def is_clipped(cubemap: Cubemap) -> bool:
    """Whether a sky's brightest part is cut off flat, and wider than a sun: so it was brighter."""
    peaks = cubemap.pixels.max(axis=3)
    flat = np.count_nonzero(peaks >= 0.999 * float(peaks.max()))
    is_wide = flat > max(8, 2e-4 * peaks.size)  # A disc of 1.6 degrees in radius.
    return bool(is_wide and flat < 0.25 * peaks.size)
