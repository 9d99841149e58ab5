"""Effects on a finished picture."""

from gpu.types import GPUTexture

from ...shaders import program
from .. import device
from ..effect import Effect


def applied(
    effect: Effect, picture: GPUTexture, first: GPUTexture, second: GPUTexture
) -> GPUTexture:
    """Draws into the two spare textures, and returns the one with the result."""
    if effect.kind == "BLUR":
        sigma = max(effect.radius * effect.strength / 2, 1e-3)
        for source, target, direction in ((picture, first, (1, 0)), (first, second, (0, 1))):
            with device.drawing_into(target):
                blur = program("screen", "blur")
                device.fill(blur.use(picture=source, direction=direction, sigma=sigma))
        return second
    kernel = effect.kernel
    with device.drawing_into(first):
        shader = program("screen", "effect").use(
            picture=picture,
            above=kernel[:3],
            beside=kernel[3:6],
            below=kernel[6:],
            offset=float(effect.kind == "INVERT"),
            gray=effect.gray,
            strength=effect.strength,
        )
        device.fill(shader)
    return first
