"""Effects on a finished picture."""

from gpu.types import GPUTexture

from ...shaders import Feature, Shader
from .. import device
from ..device.render_targets import RenderTargets
from ..state.effects import Effect

_BLUR = Shader("passes/post_effect/blur", Feature.EFFECTS)
_KERNEL = Shader("passes/post_effect/kernel", Feature.EFFECTS)


def draw(effect: Effect, picture: GPUTexture, targets: RenderTargets) -> GPUTexture:
    """Returns the scratch texture that holds `picture` with the effect."""
    first = targets.scratch
    if effect.kind == "BLUR":
        second = targets.second_scratch
        sigma = max(effect.radius * effect.strength / 2, 1e-3)
        for source, target, direction in ((picture, first, (1, 0)), (first, second, (0, 1))):
            with device.drawing_into(target):
                blur = _BLUR.program()
                device.fill(
                    blur.use(picture=source, direction=direction, sigma=sigma),
                    fetches=int(6 * sigma),
                )
        return second
    kernel = effect.kernel
    with device.drawing_into(first):
        shader = _KERNEL.program().use(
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
