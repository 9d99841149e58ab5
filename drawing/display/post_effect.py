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
            sigma = max(effect.radius * effect.strength / 2, 1e-3)
            with targets.borrowed("RGBA16F") as (across,):
                for source, target, way in ((picture, across, (1, 0)), (across, result, (0, 1))):
                    blur = _BLUR.use(picture=source, direction=way, sigma=sigma)
                    device.fill(blur, fetches=int(6 * sigma), into=target)
        else:
            kernel, offset = effect.kernel, float(effect.kind == "INVERT")
            program = _KERNEL.use(above=kernel[:3], beside=kernel[3:6], below=kernel[6:])
            program.use(picture=picture, gray=effect.gray, strength=effect.strength, offset=offset)
            device.fill(program, into=result)
        yield result
