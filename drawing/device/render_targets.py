"""The textures that frames of one size are drawn into."""

from gpu.types import GPUTexture

from .textures import Size, empty_texture

# The `opaque_depth` of pixels that show the sky.
SKY_DEPTH = 1e30


class _Target:
    """An attribute of `RenderTargets` whose texture is made when a pass first asks for it."""

    def __init__(self, texture_format: str) -> None:
        self._format = texture_format

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, targets: "RenderTargets", _owner: type) -> GPUTexture:
        texture = vars(targets)[self._name] = empty_texture(targets.size, self._format)
        return texture


class RenderTargets:
    # Its alpha is the coverage by objects.
    color = _Target("RGBA16F")
    depth_buffer = _Target("DEPTH_COMPONENT32F")
    # For a pass that needs a depth test of its own.
    spare_depth_buffer = _Target("DEPTH_COMPONENT32F")
    # Along the view, in the world's units.
    opaque_depth = _Target("R32F")
    overdraw = _Target("R16F")
    # Two pictures that a pass may use while it runs.
    scratch = _Target("RGBA16F")
    second_scratch = _Target("RGBA16F")

    # A copy of `color` for glass to look into.
    backdrop = _Target("RGBA16F")
    # The nearest glass, as passes/glass/gbuffer.frag.glsl writes it.
    glass_position = _Target("RGBA32F")
    glass_normal = _Target("RGBA16F")
    glass_base = _Target("RGBA16F")
    glass_emission = _Target("RGBA16F")
    glass_factors = _Target("RGBA16F")

    outlines = _Target("RGBA16F")
    outline_mask = _Target("RGBA32F")
    outline_offsets = _Target("RG16F")

    color_sum = _Target("RGBA32F")
    outlines_sum = _Target("RGBA16F")
    antialiased = _Target("RGBA16F")
    coverage_mask = _Target("RGBA32F")

    def __init__(self, size: Size) -> None:
        self.size = size
        self._peel_layers: list[GPUTexture] = []

    def peel_layer(self, number: int) -> GPUTexture:
        while len(self._peel_layers) <= number:
            self._peel_layers.append(empty_texture(self.size, "RG32F"))
        return self._peel_layers[number]
