"""Glass without rays: shade the nearest surface into a G-buffer, then look through each pixel once.

Tracing while the mesh is drawn would repeat the work for every triangle that touches a pixel.
The G-buffer is a tile, since at 52 bytes a pixel a whole one would double a viewport's memory.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product

from gpu.types import GPUTexture

from .. import device
from ..frame import Frame
from ..materials.material import Needs
from ..programs import Feature, Shader, Uniforms
from ..scene.draw_list import DrawCall, DrawList, MeshPass
from ..state.view import View
from .peeling import DepthSlice

_GBUFFER = MeshPass("passes/glass/gbuffer", Feature.MATERIALS, Needs.EVERYTHING, is_lit=True)
_TRACE = Shader("passes/glass/trace", Feature.MATERIALS)

# In the order of the G-buffer shader's outputs.
_FRONT = {
    "front_position": "RGBA32F",
    "front_normal": "RGBA16F",
    "front_passing": "RGBA16F",
    "front_radiance": "RGBA16F",
    "front_unmapped": "RGBA16F",
}
# So many tiles cover a picture, across and upward. A small picture is one tile.
_TILES = 2, 4
_MOST_UNTILED_PIXELS = 300 * 300


class Glass:
    """Draws the glass of one frame, which looks into a copy of the picture: the backdrop."""

    def __init__(self, frame: Frame, backdrop: list[GPUTexture]) -> None:
        self._frame = frame
        is_small = frame.view.size[0] * frame.view.size[1] <= _MOST_UNTILED_PIXELS
        self._tile = frame.targets.divided(*((1, 1) if is_small else _TILES))
        self._front = [self._tile.texture_for(*layer) for layer in _FRONT.items()]
        self._backdrop = backdrop
        self._rect = frame.rect_of(frame.transparent)
        # Every layer draws the same ones.
        self._tiles = list(_tiles(frame, self._tile.size))
        self.renew_backdrop(device.FULL_SCREEN)

    def renew_backdrop(self, rect: device.Rect | None = None) -> None:
        for layer, copy in zip(self._frame.targets.color, self._backdrop, strict=True):
            device.copy(layer, copy, rect or self._rect)

    def draw(
        self, draw_list: DrawList, calls: list[DrawCall], depths: DepthSlice, blend: device.Blending
    ) -> None:
        """Blends glass over the picture. The `calls` share their page and their reflection."""
        frame, targets, snapshot = self._frame, self._frame.targets, self._frame.visible.snapshot
        reflection, trees = frame.reflections[calls[0].reflection], frame.transparent.trees.texture
        inputs: Uniforms = {
            **dict(zip(_FRONT, self._front, strict=True)),
            "backdrop_radiance": self._backdrop[0],
            "backdrop_unmapped": self._backdrop[1],
            "page": snapshot.materials.page_of(calls[0].material),
            "draw_list": draw_list.entries,
            "instances": snapshot.table.texture,
            "triangles": trees,
            "opaque_depth": targets.opaque_depth,
            "layer_behind": depths.behind or depths.far,
        }
        # Twice what a pixel of an intricate mesh takes, or less where all the BVHs are small.
        fetches = min(256 + trees.width * trees.height, 8192)
        for corner, rect, view in self._tiles:
            device.clear(self._front[0], -1.0, depth=self._tile.depth_buffer)
            with device.drawing_into(*self._front, depth=self._tile.depth_buffer):
                uniforms = depths.uniforms | {"slice_corner": corner}
                frame.draw(draw_list, _GBUFFER, uniforms, calls, view)
            with device.drawing_into(*targets.color):
                trace = _TRACE.use(*reflection.defines)
                trace.set(frame.light | reflection.uniforms | inputs | {"front_corner": corner})
                device.fill(trace, blend, rect=rect, fetches=fetches)


def _tiles(frame: Frame, size: device.Size) -> Iterator[tuple[device.Size, device.Rect, View]]:
    """Gives each tile's corner, its own part of the picture, and its view, which may overlap."""
    view = frame.view
    (left, bottom), (width, height) = view.pixels_of(frame.rect_of(frame.transparent.glass))
    (across, upward), (columns, rows) = size, view.size
    for x, y in product(range(left, left + width, across), range(bottom, bottom + height, upward)):
        right, top = min(x + across, left + width), min(y + upward, bottom + height)
        rect = 2 * x / columns - 1, 2 * y / rows - 1, 2 * right / columns - 1, 2 * top / rows - 1
        # A tile stays within the picture, as does what its shader looks up.
        corner = min(x, columns - across), min(y, rows - upward)
        yield corner, rect, view.cropped(corner, size)


@contextmanager
def glass_of(frame: Frame) -> Iterator[Glass | None]:
    """Borrows the textures for a frame's glass, if it has any."""
    if not frame.transparent.has_glass:
        yield None
        return
    with frame.targets.borrowed("RGBA16F", "RGBA16F") as backdrop:
        yield Glass(frame, backdrop)
