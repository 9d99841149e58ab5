"""Textures made from numpy arrays."""

from functools import cache
from itertools import product

import numpy as np
from gpu.types import Buffer, GPUTexture
from numpy.typing import ArrayLike

from ...cubemap.arrays import Floats, Pixels, bands, copy_pixels
from ...cubemap.color import HALF_MAX, as_linear
from .traffic import uploads
from .untyped import gpu_types

Size = tuple[int, int]

TABLE_WIDTH = 2048  # as in lib/table.glsl


def _buffer(values: ArrayLike) -> Buffer:
    flat = np.ascontiguousarray(values, np.float32).ravel()
    return gpu_types.Buffer("FLOAT", len(flat), flat)


def texture(pixels: Floats, texture_format: str) -> GPUTexture:
    """Uploads `pixels`, which have the bottom row first."""
    size = pixels.shape[1], pixels.shape[0]
    uploads["texels"] += 4 * pixels.size
    return gpu_types.GPUTexture(size, format=texture_format, data=_buffer(pixels))


def table(values: ArrayLike) -> GPUTexture:
    """An array of `vec4`s in a texture, for `table_at` in lib/table.glsl."""
    texels = np.reshape(values, (-1, 4))
    width = min(max(len(texels), 1), TABLE_WIDTH)
    padded = np.zeros((max(-(-len(texels) // width), 1), width, 4), np.float32)
    padded.reshape(-1, 4)[: len(texels)] = texels
    return texture(padded, "RGBA32F")


@cache
def placeholder(texture_format: str = "RGBA16F") -> GPUTexture:
    """For a sampler that is not read this time: Vulkan and Metal want every one bound.

    It is like the texture that it stands in for. A software driver compiles a shader anew for
    another format, and for a size that is a power of two.
    """
    return texture(np.ones((3, 3, 4)), texture_format)


def empty_texture(size: Size, texture_format: str) -> GPUTexture:
    return gpu_types.GPUTexture(size, format=texture_format)


def cube_texture(faces: Pixels) -> GPUTexture:
    size = faces.shape[1]
    pixels = np.empty((6, size, size, 4), np.float32)
    for face, rows in product(range(6), bands(size, size)):
        band = pixels[face, rows]
        band.fill(1)
        copy_pixels(as_linear(faces[face, rows]), band[..., :3])
        if faces.dtype != np.uint8:
            band.clip(0, HALF_MAX, out=band)
    return gpu_types.GPUTexture(
        size, layers=1, is_cubemap=True, format="RGBA16F", data=_buffer(pixels)
    )
