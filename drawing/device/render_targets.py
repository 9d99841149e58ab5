"""The textures that frames of one size are drawn with."""

from gpu.types import GPUTexture

from . import device

_FORMATS = {
    # Its alpha is the coverage by objects.
    "color": "RGBA16F",
    "backdrop": "RGBA16F",
    "comparison": "RGBA16F",
    "effect": "RGBA16F",
    "ink": "RGBA16F",
    "smoothed": "RGBA16F",
    "depth_buffer": "DEPTH_COMPONENT32F",
    "spare_depth_buffer": "DEPTH_COMPONENT32F",
    # Along the view, in the world's units.
    "opaque_depth": "R32F",
    "overdraw": "R16F",
    "layer": "RG32F",
    "front_position": "RGBA32F",
    "front_inputs": "RGBA16F",
    "outline_mask": "RGBA32F",
    "outline_offsets": "RG16F",
    "claims": "RGBA32F",
    "color_sum": "RGBA32F",
    "ink_sum": "RGBA16F",
}

# The `opaque_depth` of the sky.
NOTHING = 1e30


class Canvas:
    """Each texture is made when a pass first asks for it."""

    def __init__(self, size: device.Size) -> None:
        self.size = size
        self._textures: dict[tuple[str, int], GPUTexture] = {}

    def __call__(self, name: str, number: int = 0) -> GPUTexture:
        if (name, number) not in self._textures:
            self._textures[name, number] = device.empty_texture(self.size, _FORMATS[name])
        return self._textures[name, number]
