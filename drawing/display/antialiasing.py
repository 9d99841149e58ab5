"""Anti-aliasing for a view that moves, and so has no time for more samples."""

from gpu.types import GPUTexture

from .. import device
from ..programs import Feature, Shader

_MOST_FETCHES = 108  # two for each step along the longest stair, both ways, and the neighbours

_MORPHOLOGICAL = Shader("display/morphological", Feature.ANTIALIASING)


def draw(picture: GPUTexture, target: GPUTexture, rect: device.Rect) -> None:
    device.fill(_MORPHOLOGICAL.use(picture=picture), rect=rect, fetches=_MOST_FETCHES, into=target)
