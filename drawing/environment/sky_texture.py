"""A sky's sharp faces on the GPU: six layers, each inside one texel of its neighbours."""

from itertools import product

import numpy as np
from gpu.types import GPUTexture

from ...cubemap.arrays import Floats, Pixels, bands, copy_pixels
from ...cubemap.color import HALF_MAX, as_linear, linear_to_srgb
from ...cubemap.faces import with_borders
from ...shaders import constant
from .. import device

# Larger faces take four bytes a texel instead of eight.
LARGEST_UNPACKED = 2048
_NEUTRAL_EXPONENT = constant("NEUTRAL_EXPONENT")
_STEPS_PER_STOP = constant("STEPS_PER_STOP")


def is_packed(faces: Pixels) -> bool:
    return faces.shape[1] > LARGEST_UNPACKED


def sky_texture(faces: Pixels) -> GPUTexture:
    bordered = with_borders(faces)
    side = bordered.shape[1]
    texels = np.empty((6, side, side, 4), np.float32)
    fill = _fill_packed if is_packed(faces) else _fill_linear
    for face, rows in product(range(6), bands(side, side)):
        fill(bordered[face, rows], texels[face, rows])
    return device.texture(texels, "RGBA8" if is_packed(faces) else "RGBA16F")


def _fill_linear(pixels: Pixels, texels: Floats) -> None:
    texels.fill(1)
    copy_pixels(as_linear(pixels), texels[..., :3])
    if pixels.dtype != np.uint8:
        texels.clip(0, HALF_MAX, out=texels)


def _fill_packed(pixels: Pixels, texels: Floats) -> None:
    if pixels.dtype == np.uint8:
        texels[..., :3], texels[..., 3] = pixels / np.float32(255), _NEUTRAL_EXPONENT / 255
        return
    brightest = np.maximum(pixels.max(axis=-1, keepdims=True), 1e-20)
    exponent = (np.ceil(np.log2(brightest) * _STEPS_PER_STOP) + _NEUTRAL_EXPONENT).clip(0, 255)
    scaled = pixels * np.exp2((_NEUTRAL_EXPONENT - exponent) / _STEPS_PER_STOP)
    texels[..., :3], texels[..., 3:] = linear_to_srgb(scaled.clip(0, 1)), exponent / 255
