"""Anti-aliasing for a view that moves, and so has no time for more samples."""

from gpu.types import GPUTexture

from ...shaders import program
from .. import device


def draw(picture: GPUTexture, weight: float, target: GPUTexture, area: device.Area) -> None:
    with device.drawing_into(target):
        device.fill(program("screen", "smooth").use(picture=picture, weight=weight), area=area)
