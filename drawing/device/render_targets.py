"""The textures that frames of one size are drawn into."""

from collections.abc import Hashable

from gpu.types import GPUTexture

from .textures import Size, empty_texture

# The `opaque_depth` of pixels that show the sky.
SKY_DEPTH = 1e30


class _Target:
    """An attribute of `RenderTargets` whose texture is made when a pass asks for it.

    Targets that are never needed at the same time are given the same `_Target`, and so one texture.
    """

    def __init__(self, texture_format: str) -> None:
        self.format = texture_format

    def __get__(self, targets: "RenderTargets", _owner: type) -> GPUTexture:
        return targets.texture_for(self, self.format)


class RenderTargets:
    # Its alpha is the coverage by objects.
    color = _Target("RGBA16F")
    # The sky pass is the last to need the opaque scene in it. Later passes clear it for themselves.
    depth_buffer = _Target("DEPTH_COMPONENT32F")
    # Along the view, in the world's units.
    opaque_depth = _Target("R32F")
    overdraw = _Target("R16F")
    # `backdrop` is a copy of `color` for glass to look into.
    scratch = backdrop = outline_offsets = antialiased = _Target("RGBA16F")
    second_scratch = _Target("RGBA16F")
    sorted_by_object = _Target("RGBA16F")

    # The nearest glass, as passes/glass/gbuffer.frag.glsl writes it.
    glass_position = outline_mask = _Target("RGBA32F")
    glass_normal = outlines = _Target("RGBA16F")
    glass_base = _Target("RGBA16F")
    glass_emission = _Target("RGBA16F")
    glass_factors = _Target("RGBA16F")
    glass_color = _Target("RGBA16F")

    color_sum = _Target("RGBA32F")
    # The picture without shadows and rays, which those fade in over.
    draft = _Target("RGBA16F")
    outlines_sum = _Target("RGBA32F")
    coverage_mask = _Target("RG8")
    coverage_mask_with_depth = _Target("RGBA32F")
    transmittance = _Target("R8")
    smooth_transmittance = _Target("R8")

    def __init__(self, size: Size) -> None:
        self.size = size
        # The most transparent surfaces at one pixel, when they were last counted.
        self.deepest_overdraw = 1
        self._textures: dict[Hashable, GPUTexture] = {}
        self._used: set[Hashable] = set()

    def peel_layer(self, number: int) -> GPUTexture:
        return self.texture_for(("peel", number), "R32F")

    def mirror_picture(self, number: int) -> GPUTexture:
        half = -(-self.size[0] // 2), -(-self.size[1] // 2)
        return self.texture_for(("mirror", number), "RGBA16F", half)

    def texture_for(
        self, key: Hashable, texture_format: str, size: Size | None = None
    ) -> GPUTexture:
        self._used.add(key)
        if key not in self._textures:
            self._textures[key] = empty_texture(size or self.size, texture_format)
        return self._textures[key]

    def free_unused(self) -> None:
        """Frees the textures that nothing has asked for since the last call."""
        self._textures = {key: self._textures[key] for key in self._used}
        self._used = set()
