"""How much light a GGX surface reflects in all, by viewing angle and roughness."""

from functools import cache

import numpy as np
from gpu.types import GPUTexture

from ...cubemap.arrays import Floats
from .. import device

_SIDE, _TAPS = 33, 256
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_IOR = 1.5


@cache
def albedo_texture() -> GPUTexture:
    """Returns a table whose rows go by roughness, and columns by the root of NoV.

    Red is the albedo of white facets. Green and blue are its parts that Schlick's curve and that
    of glass add to black ones. Alpha is red's mean over all views.
    """
    steps = np.linspace(0, 1, _SIDE, dtype=np.float32)
    alpha = np.maximum(steps[:, None, None] ** 2, 1e-4)
    cosine = np.maximum(steps[:, None] ** 2, 1e-3)
    sine = np.sqrt(1 - cosine**2)
    # Visible facets, as `sample_vndf` in lib/brdf.glsl finds them.
    length = np.hypot(sine * alpha, cosine)
    tap = np.arange(_TAPS, dtype=np.float32)
    height = 1 - (tap + 0.5) / _TAPS * (1 + cosine / length)
    radius = np.sqrt(np.maximum(1 - height**2, 0))
    x = (sine * alpha / length + radius * np.cos(tap * _GOLDEN_ANGLE)) * alpha
    y, z = radius * np.sin(tap * _GOLDEN_ANGLE) * alpha, cosine / length + height
    norm = np.sqrt(x * x + y * y + z * z)
    facing = ((sine * x + cosine * z) / norm).clip(0, 1)
    light = (2 * facing * z / norm - cosine).clip(1e-6)

    def hidden(c: Floats) -> Floats:
        return (np.sqrt(1 + alpha**2 * (1 / c**2 - 1).clip(0)) - 1) / 2

    visible = (1 + hidden(cosine)) / (1 + hidden(cosine) + hidden(light))
    head_on = _fresnel(np.ones(1, np.float32))
    curves = 1, (1 - facing) ** 5, (_fresnel(facing) - head_on) / (1 - head_on)
    white, *parts = ((visible * curve).mean(axis=2) for curve in curves)
    mean = np.average(white, axis=1, weights=steps**3, keepdims=True)
    return device.texture(np.dstack([white, *parts, np.broadcast_to(mean, white.shape)]), "RGBA16F")


def _fresnel(cosine: Floats) -> Floats:
    inside = np.sqrt(1 - (1 - cosine**2) / _IOR**2)
    s = (cosine - _IOR * inside) / (cosine + _IOR * inside)
    p = (_IOR * cosine - inside) / (_IOR * cosine + inside)
    return (s * s + p * p) / 2
