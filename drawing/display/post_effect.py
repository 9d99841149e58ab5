"""Effects on a finished picture."""

from collections.abc import Iterator
from contextlib import contextmanager

from gpu.types import GPUTexture

from .. import device
from ..device.render_targets import RenderTargets
from ..programs import Feature, Shader
from ..state.effects import Effect

_BLUR = Shader("display/blur", Feature.EFFECTS)
_KERNEL = Shader("display/kernel", Feature.EFFECTS)


@contextmanager
def applied(effect: Effect, picture: GPUTexture, targets: RenderTargets) -> Iterator[GPUTexture]:
    """Lends a texture that holds `picture` with the effect."""
    with targets.borrowed("RGBA16F") as (result,):
        if effect.kind == "BLUR":
            with targets.borrowed("RGBA16F") as (across,):
                _blur(effect, picture, across, (1, 0))
                _blur(effect, across, result, (0, 1))
        else:
            _convolve(effect, picture, result)
        yield result


def _blur(effect: Effect, source: GPUTexture, target: GPUTexture, direction: device.Size) -> None:
    sigma = max(effect.radius * effect.strength / 2, 1e-3)
    with device.drawing_into(target):
        blur = _BLUR.use(picture=source, direction=direction, sigma=sigma)
        device.fill(blur, fetches=int(6 * sigma))


def _convolve(effect: Effect, source: GPUTexture, target: GPUTexture) -> None:
    kernel, offset = effect.kernel, float(effect.kind == "INVERT")
    with device.drawing_into(target):
        program = _KERNEL.use(above=kernel[:3], beside=kernel[3:6], below=kernel[6:])
        program.use(picture=source, gray=effect.gray, strength=effect.strength, offset=offset)
        device.fill(program)
