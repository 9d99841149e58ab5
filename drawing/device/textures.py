"""Textures made from numpy arrays."""

from collections.abc import Mapping
from functools import cache

import numpy as np
from gpu.types import GPUTexture
from numpy.typing import ArrayLike

from ...cubemap.arrays import Floats, on_shelves
from ...shaders import constant
from .untyped import gpu_types

Size = tuple[int, int]

TABLE_WIDTH = constant("TABLE_WIDTH")


def texture(pixels: Floats, texture_format: str) -> GPUTexture:
    """Uploads `pixels`, which have the bottom row first. With four dimensions they are a 2D array.

    Cube textures are no choice: each back end breaks them in its own way.
    """
    layers, height, width = pixels.shape[:3] if pixels.ndim == 4 else (0, *pixels.shape[:2])
    flat = np.ascontiguousarray(pixels, np.float32).ravel()
    data = gpu_types.Buffer("FLOAT", len(flat), flat)
    return gpu_types.GPUTexture((width, height), layers=layers, format=texture_format, data=data)


def table(values: ArrayLike) -> GPUTexture:
    """An array of `vec4`s in a texture, for `table_at` in lib/table.glsl."""
    texels = np.reshape(values, (-1, 4))
    width = min(max(len(texels), 1), TABLE_WIDTH)
    padded = np.zeros((max(-(-len(texels) // width), 1), width, 4), np.float32)
    padded.reshape(-1, 4)[: len(texels)] = texels
    return texture(padded, "RGBA32F")


@cache
def placeholder(texture_format: str = "RGBA16F", is_array: bool = False) -> GPUTexture:
    """For a sampler that is not read this time: Vulkan and Metal want every one bound.

    It is like the texture that it stands in for. A software driver compiles a shader anew for
    another format, and for a size that is a power of two.
    """
    return texture(np.ones((6, 3, 3, 4) if is_array else (3, 3, 4)), texture_format)


def empty_texture(size: Size, texture_format: str) -> GPUTexture:
    return gpu_types.GPUTexture(size, format=texture_format)


def packed_on_shelves(sizes: Mapping[int, Size], width: int) -> tuple[dict[int, Size], Size]:
    """Lays rectangles out in rows of about `width`. Returns their corners, and the size of all."""
    sides = np.array([*sizes.values()], int).reshape(-1, 2)
    corners = on_shelves(sides, width)
    right, top = (corners + sides).max(axis=0, initial=1).tolist()
    # Not a power of two, for which a software driver would compile every shader anew.
    return dict(zip(sizes, map(tuple, corners.tolist()), strict=True)), (right | 1, top | 1)
