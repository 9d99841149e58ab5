"""Glass without rays: shade the nearest surface into a G-buffer, then look through each pixel once.

Tracing while the mesh is drawn would repeat the work for every triangle that touches a pixel.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gpu.types import GPUTexture

from ...shaders import Feature, Shader, Uniforms
from .. import device
from ..frame import Frame
from ..materials.material import Needs
from ..scene.draw_list import MESH_VERTEX, DrawCall, DrawList, MeshPass
from .peeling import DepthSlice

_GBUFFER = MeshPass(
    Shader("passes/glass/gbuffer", Feature.MATERIALS, MESH_VERTEX), Needs.EVERYTHING, is_lit=True
)
_TRACE = Shader("passes/glass/trace", Feature.MATERIALS)

# In the order of the G-buffer shader's outputs.
_FRONT = {
    "front_position": "RGBA32F",
    "front_normal": "RGBA16F",
    "front_passing": "RGBA16F",
    "front_radiance": "RGBA16F",
    "front_unmapped": "RGBA16F",
}


class Glass:
    """Draws the glass of one frame, which looks into a copy of the picture: the backdrop."""

    def __init__(self, frame: Frame, front: list[GPUTexture], backdrop: list[GPUTexture]) -> None:
        self._frame = frame
        self._front = front
        self._backdrop = backdrop
        self._rect = frame.rect_of(frame.transparent)
        self.renew_backdrop(device.FULL_SCREEN)

    def clear_depth(self) -> None:
        with device.drawing_into(self._front[0], depth=self._frame.targets.depth_buffer):
            device.bound().clear(depth=1.0)

    def renew_backdrop(self, rect: device.Rect | None = None) -> None:
        for layer, copy in zip(self._frame.targets.color, self._backdrop, strict=True):
            device.copy(layer, copy, rect or self._rect)

    def draw(
        self,
        draw_list: DrawList,
        calls: Sequence[DrawCall],
        depth_slice: DepthSlice,
        blend: device.Blending,
    ) -> None:
        """Blends glass over the picture. The `calls` share their page and their reflection."""
        frame, targets, snapshot = self._frame, self._frame.targets, self._frame.visible.snapshot
        with device.drawing_into(*self._front, depth=targets.depth_buffer):
            device.set_state(depth_test="LESS_EQUAL", depth_write=True)
            frame.draw(draw_list, _GBUFFER, depth_slice.uniforms, calls)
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
        }
        # Twice what a pixel of an intricate mesh takes, or less where all the BVHs are small.
        fetches = min(256 + trees.width * trees.height, 8192)
        with device.drawing_into(*targets.color, depth=targets.depth_buffer):
            trace = _TRACE.program(*reflection.defines).use()
            trace.set(frame.light | reflection.uniforms | inputs)
            # At the far plane, this passes only where glass was written, and wipes its depth again.
            device.fill(trace, blend, "GREATER", depth_write=True, rect=self._rect, fetches=fetches)


@contextmanager
def glass_of(frame: Frame) -> Iterator[Glass | None]:
    """Borrows the textures for a frame's glass, if it has any."""
    if not frame.transparent.has_glass:
        yield None
        return
    with frame.targets.borrowed(*_FRONT.values(), "RGBA16F", "RGBA16F") as textures:
        yield Glass(frame, textures[:-2], textures[-2:])
