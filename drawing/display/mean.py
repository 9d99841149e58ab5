"""A running mean of pictures."""

from gpu.types import GPUTexture

from .. import device
from ..device.render_targets import RenderTargets
from ..programs import Feature, Shader

_AVERAGE = Shader("display/average", Feature.DRAWING)


class Mean:
    """Its texture is lent by the targets, from the first sample until it is given back."""

    def __init__(self, targets: RenderTargets, texture_format: str) -> None:
        self.texture: GPUTexture | None = None
        self.samples = 0
        self._targets = targets
        self._format = texture_format

    def add(self, picture: GPUTexture) -> None:
        self.samples += 1
        former, self.texture = self.texture, self._targets.take(self._format)
        share, is_half = 1 / self.samples, int(self._format == "RGBA16F")
        average = _AVERAGE.use(mean=former or picture, picture=picture)
        device.fill(average.use(share=share, is_half=is_half), into=self.texture)
        self._targets.give_back(former)

    def adopt(self, lent: GPUTexture) -> None:
        """Takes a texture of the targets as its first sample, which saves copying it."""
        self.texture, self.samples = lent, 1

    def give_back(self) -> None:
        self._targets.give_back(self.texture)
        self.texture, self.samples = None, 0
