"""Finishing a sky: its colour, its horizon, and a hole at its foot. All of it in linear light."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, bands
from .cube import Cubemap
from .faces import face_vectors, texel_centres, with_borders
from .filtering.resample import bilinear, sample_bordered
from .turning import about_axis, turned

_REC709_LUMINANCE = 0.2126, 0.7152, 0.0722
# A filled cap is worked out on so many rings, of so many points each.
_RINGS, _SPOKES = 96, 256


class Finish(NamedTuple):
    """What is done to a sky before it is turned and scaled. Angles are in radians."""

    tint: tuple[float, ...] = (1.0, 1.0, 1.0)
    saturation: float = 1.0
    # Looking along +X: how far the sky ahead is raised, and how far it is turned anticlockwise.
    tilt: tuple[float, ...] = (0.0, 0.0)
    # The radius of the cap round its own nadir that is replaced.
    fill_below: float = 0.0

    @property
    def color_matrix(self) -> Floats:
        greying = (1 - self.saturation) * np.array(_REC709_LUMINANCE)
        return np.diag(self.tint) @ (self.saturation * np.eye(3) + greying)

    @property
    def gain(self) -> float:
        """The most that a channel of a sky of 1 can become."""
        return round(float(self.color_matrix.clip(0).sum(axis=1).max()), 6)

    @property
    def tilt_matrix(self) -> Floats:
        pitch, roll = self.tilt
        return about_axis(1, -pitch) @ about_axis(0, -roll)

    def colored(self, light: Floats) -> Floats:
        matrix = self.color_matrix.T.astype(np.float32)
        return light if np.array_equal(matrix, np.eye(3)) else np.maximum(light @ matrix, 0)

    def shaped(self, cubemap: Cubemap) -> Cubemap:
        return turned(filled_below(cubemap, self.fill_below), self.tilt_matrix)


def filled_below(cubemap: Cubemap, radius: float) -> Cubemap:
    """Returns a sky whose cap round the nadir continues its rim as smoothly as can be.

    That is the harmonic function with the rim's values: towards the middle, each frequency round
    the rim fades by its own power of the stereographic radius.
    """
    if radius <= 0:
        return cubemap
    texel, faces = 2 / cubemap.size, cubemap.faces.copy()
    # Resampling has smeared whatever is to go by a texel.
    radius, turns = radius + texel, (np.arange(_SPOKES) + 0.5) * 2 * np.pi / _SPOKES
    polar, turns = np.meshgrid(radius + max(texel, 0.005) * np.linspace(1, 2, 4), turns)
    ways = np.dstack([np.sin(polar) * np.cos(turns), -np.cos(polar), np.sin(polar) * np.sin(turns)])
    rim = sample_bordered(with_borders(faces), ways.astype(np.float32)).mean(axis=1)
    fading = np.linspace(0, 1, _RINGS)[:, None] ** np.arange(_SPOKES // 2 + 1)
    cap = np.fft.irfft(fading[..., None] * np.fft.rfft(rim, axis=0), axis=1).clip(0)
    cap = np.pad(cap, ((0, 1), (1, 1), (0, 0)), "wrap").astype(np.float32)
    centres = texel_centres(cubemap.size)
    # Below 45 degrees it stays on the bottom face.
    for face in [3] if radius < np.pi / 4 else range(6):
        for rows in bands(cubemap.size, cubemap.size):
            x, up, z = np.moveaxis(face_vectors(face, centres, centres[rows]), -1, 0)
            rings = np.tan(np.arctan2(np.hypot(x, z), -up) / 2) / np.tan(radius / 2)
            inside = abs(rings) < 1
            spokes = np.arctan2(z, x)[inside] / (2 * np.pi) % 1 * _SPOKES + 0.5
            faces[face, rows][inside] = bilinear(cap, spokes, rings[inside] * (_RINGS - 1))
    return Cubemap(faces)
