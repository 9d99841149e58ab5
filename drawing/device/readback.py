"""Reading pixels back, which waits for the graphics card."""

from typing import Any

import gpu
import numpy as np
from gpu.types import GPUFrameBuffer, GPUTexture
from numpy.typing import NDArray

from ...cubemap.arrays import Floats
from .commands import bound, clear, drawing_into
from .textures import Size, empty_texture, texture
from .untyped import gpu_types


def _array(buffer: Any, size: Size, channels: int) -> NDArray:
    # Up to 5.0 a buffer of several dimensions reports its strides in the wrong order.
    buffer.dimensions = size[0] * size[1] * channels
    return np.asarray(buffer).reshape(size[1], size[0], channels)


def read_color(
    layer: GPUFrameBuffer, size: Size, kind: str = "FLOAT", corner: Size = (0, 0), channels: int = 4
) -> NDArray:
    """Reads a bound framebuffer, bottom row first. On Vulkan `channels` must be the texture's."""
    buffer = gpu_types.GPUFrameBuffer.read_color(layer, *corner, *size, channels, 0, kind)
    return _array(buffer, size, channels)


def alpha_texture(
    source: GPUFrameBuffer, size: Size, is_float: bool, corner: Size = (0, 0)
) -> GPUTexture:
    """Copies a bound framebuffer's alpha, for `alpha_at` in viewport/coverage.glsl.

    Bytes are a quarter as much to read back, but Python can upload only floats. So each pixel's
    four bytes go as the bits of one, shifted so that they never make a NaN.
    """
    if is_float and gpu.platform.backend_type_get() != "OPENGL":  # Only it is sure to convert.
        alphas = read_color(source, size, "FLOAT", corner)[..., 3:]
        bits = (alphas.clip(0, 1) * 255 + 0.5).astype(np.uint32) << 22
    else:
        bits = read_color(source, size, "UBYTE", corner).view("<u4")
        bits >>= 2
    return texture(bits.view(np.float32), "R32F")


def wait() -> None:
    """Returns once the card has done all that it was given."""
    clear(last := empty_texture((1, 1), "RGBA8"))
    read_texture(last)


def read_depth(source: GPUFrameBuffer, size: Size) -> Floats:
    return _array(gpu_types.GPUFrameBuffer.read_depth(source, 0, 0, *size), size, 1)[..., 0]


def read_texture(source: GPUTexture) -> Floats:
    """Reads as many channels as the texture has, bottom row first."""
    channels = len(source.format.rstrip("0123456789F"))  # As in "RGBA16F" and "R8".
    with drawing_into(source):
        return read_color(bound(), (source.width, source.height), channels=channels)
