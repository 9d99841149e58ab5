"""The textures that frames of one size are drawn into."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager

from gpu.types import GPUTexture

from ...shaders import float_constant
from .textures import Size, empty_texture

SKY_DEPTH = float_constant("SKY_DEPTH")


class _Target:
    """An attribute of `RenderTargets` whose texture is made when a pass first asks for it."""

    def __init__(self, texture_format: str) -> None:
        self.format = texture_format

    def __get__(self, targets: "RenderTargets", _owner: type) -> GPUTexture:
        return targets.texture_for(self, self.format)


class RenderTargets:
    """The textures that pass from one pass to the next. What a pass needs for itself it borrows."""

    # The two layers of display/light.glsl. The first one's alpha is the coverage by objects.
    radiance = _Target("RGBA16F")
    unmapped = _Target("RGBA16F")
    # The sky pass is the last to need the opaque scene in it. Later passes clear it for themselves.
    depth_buffer = _Target("DEPTH_COMPONENT32F")
    # Along the view, in the world's units.
    opaque_depth = _Target("R32F")

    def __init__(self, size: Size) -> None:
        self.size = size
        # The most transparent surfaces at one pixel, when they were last counted.
        self.deepest_overdraw = 1
        self._named: dict[Hashable, GPUTexture] = {}
        self._spare: dict[str, list[GPUTexture]] = defaultdict(list)
        # What the last picture had, while the next one is drawn.
        self._former: dict[str, list[GPUTexture]] = defaultdict(list)
        self._former_smaller: dict[Size, RenderTargets] = {}
        # By how many of them it takes to cover these.
        self._smaller: dict[Size, RenderTargets] = {}

    @property
    def color(self) -> tuple[GPUTexture, GPUTexture]:
        return self.radiance, self.unmapped

    def texture_for(self, key: Hashable, texture_format: str) -> GPUTexture:
        if key not in self._named:
            self._named[key] = self.take(texture_format)
        return self._named[key]

    def divided(self, across: int, upward: int) -> "RenderTargets":
        """Returns targets for a fraction of the width and height, which last as long as these."""
        if (across, upward) not in self._smaller:
            size = -(-self.size[0] // across), -(-self.size[1] // upward)
            former = self._former_smaller.get((across, upward))
            self._smaller[across, upward] = former or RenderTargets(size)
        return self._smaller[across, upward]

    def take_color(self) -> tuple[GPUTexture, GPUTexture]:
        """Lends the two layers with their picture. The next frame gets others."""
        color = self.color
        self._named = {key: texture for key, texture in self._named.items() if texture not in color}
        return color

    def take(self, texture_format: str) -> GPUTexture:
        """Lends a texture, with anything in it, until it is given back."""
        spare = self._spare[texture_format] or self._former[texture_format]
        return spare.pop() if spare else empty_texture(self.size, texture_format)

    def give_back(self, *textures: GPUTexture | None) -> None:
        for texture in filter(None, textures):
            self._spare[texture.format].append(texture)

    @contextmanager
    def borrowed(self, *formats: str) -> Iterator[list[GPUTexture]]:
        textures = [self.take(texture_format) for texture_format in formats]
        try:
            yield textures
        finally:
            self.give_back(*textures)

    @contextmanager
    def recycled(self) -> Iterator[None]:
        """For a picture that needs nothing of the last: frees what it then has not asked for."""
        for texture in self._named.values():
            self._spare[texture.format].append(texture)
        self._former, self._former_smaller = self._spare, self._smaller
        self._named, self._spare, self._smaller = {}, defaultdict(list), {}
        with ExitStack() as recycling:
            recycling.callback(self._former.clear)
            recycling.callback(self._former_smaller.clear)
            for smaller in self._former_smaller.values():
                recycling.enter_context(smaller.recycled())
            yield

    def free_spare(self) -> None:
        """Frees what only the frames so far have needed."""
        self._spare.clear()
        self._smaller.clear()

    def free(self) -> None:
        """Frees all that is not lent."""
        self.free_spare()
        self._named.clear()
