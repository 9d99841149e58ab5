"""The sRGB transfer function (IEC 61966-2-1), and making colours safe to filter."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Bytes, Floats, Pixels, bands, copy_pixels

HALF_MAX = 65504.0
_BESIDE_A_SUN = 1000.0


def srgb_to_linear(encoded: ArrayLike) -> Floats:
    value = np.asarray(encoded, np.float32)
    return np.where(value <= 0.04045, value / 12.92, ((abs(value) + 0.055) / 1.055) ** 2.4)


def linear_to_srgb(linear: ArrayLike) -> Floats:
    """Encodes as sRGB, clipped to the range from 0 to 1."""
    value = np.asarray(linear, np.float32).clip(0, 1)
    return np.where(value <= 0.0031308, value * 12.92, 1.055 * value ** (1 / 2.4) - 0.055)


def linear_to_bytes(linear: Floats, dither: bool = False) -> Bytes:
    """Encodes as 8-bit sRGB. Dither trades bands for noise, and is the same each time."""
    rounding = np.random.default_rng(0).uniform(0.01, 0.99, linear.shape) if dither else 0.5
    return (linear_to_srgb(linear) * 255 + rounding).astype(np.uint8)


_LINEAR_OF_BYTE = srgb_to_linear(np.arange(256) / 255)
# Two bytes to a look-up take half the time, and in bands their indices stay in the cache.
_BYTE_PAIRS = np.arange(1 << 16, dtype=np.uint16).view(np.uint8)
_LINEAR_OF_PAIR = _LINEAR_OF_BYTE[_BYTE_PAIRS].view(np.uint64)


def as_linear(pixels: Pixels) -> Floats:
    if pixels.dtype != np.uint8:
        return pixels
    linear = np.empty(pixels.shape, np.float32)
    if not pixels.flags.c_contiguous:
        pixels = copy_pixels(pixels, np.empty(pixels.shape, np.uint8))
    source, target = pixels.ravel(), linear.reshape(-1)
    even = len(source) & ~1
    target[even:] = _LINEAR_OF_BYTE[source[even:]]
    pairs, results = source[:even].view(np.uint16), target[:even].view(np.uint64)
    for some in bands(len(pairs), 1):
        _LINEAR_OF_PAIR.take(pairs[some].astype(np.intp), out=results[some], mode="wrap")
    return linear


def _multiplied(texels: Bytes, most: float, power: float) -> Floats:
    """The alpha multiplies the colour, by up to `most`."""
    encoded = texels / np.float32(255)
    return (encoded[..., :3] * (most * encoded[..., 3:])) ** power


def _rgbd_to_linear(texels: Bytes) -> Floats:
    """The alpha divides the light, as Babylon.js has it."""
    encoded = texels / np.float32(255)
    return encoded[..., :3] ** 2.2 / np.maximum(encoded[..., 3:], 1 / 255)


def _rgbp_to_linear(texels: Bytes) -> Floats:
    """The scale runs from 8 at an alpha of 0 down to 1 at an alpha of 1, as PlayCanvas has it."""
    encoded = texels / np.float32(255)
    return (encoded[..., :3] * (8 - 7 * encoded[..., 3:])) ** 2


def _rgbe_to_linear(texels: Bytes) -> Floats:
    """Decodes Radiance's three mantissas and their shared exponent."""
    return np.ldexp(texels[..., :3].astype(np.float32), texels[..., 3:].astype(np.int32) - 136)


def _packed_floats_to_linear(texels: Bytes) -> Floats:
    floats = r11g11b10_to_linear(texels.tobytes()).reshape(*texels.shape[:-1], 3)
    return np.nan_to_num(floats, posinf=HALF_MAX)


def r11g11b10_to_linear(data: bytes | memoryview) -> Floats:
    """Decodes three floats in one word. Each is a half float without its sign and last bits."""
    words = np.frombuffer(data, "<u4")
    halves = (words & 0x7FF) << 4, (words >> 11 & 0x7FF) << 4, words >> 22 << 5
    return np.stack(halves, axis=-1).astype(np.uint16).view(np.float16).astype(np.float32)


# How each program's four bytes, of which the last scales the others, are turned into light.
RGBM: dict[str, Callable[[Bytes], Floats]] = {
    "unity": partial(_multiplied, most=5, power=2.2),
    "threejs": partial(_multiplied, most=16, power=1),
    "filament": partial(_multiplied, most=16, power=2),
    "range6": partial(_multiplied, most=6, power=2.2),
    "playcanvas": partial(_multiplied, most=8, power=2),
    "rgbd": _rgbd_to_linear,
    "rgbp": _rgbp_to_linear,
    "rgbe": _rgbe_to_linear,
    "rgb32f": _packed_floats_to_linear,
}


def make_finite(colours: Floats) -> None:
    """Replaces a picture's NaN and infinity in place, as one would spread through every filter.

    Infinity in a sun is light that a half float could not hold. A stray one is a dead pixel.
    """
    if np.isfinite(colours).all():
        return
    row, column, channel = np.nonzero(colours == np.inf)
    rows = (row + np.array([[-1], [0], [1]])).clip(0, len(colours) - 1)
    columns = (column + np.array([[-1], [0], [1]])) % colours.shape[1]
    around = colours[rows[:, None], columns, channel].reshape(9, len(row))
    brightest = np.nan_to_num(around, posinf=0, neginf=0).max(axis=0, initial=0)
    repeats = (rows == row).sum(axis=0)  # At the top and the bottom it is its own neighbour.
    is_sun = ((around == np.inf).sum(axis=0) > 2 * repeats) | (brightest > _BESIDE_A_SUN)
    colours[row, column, channel] = np.where(is_sun, np.maximum(brightest, HALF_MAX), brightest)
    np.nan_to_num(colours, copy=False, nan=0.0, neginf=0.0)
