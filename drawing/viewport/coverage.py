"""What Blender has drawn at each pixel, worked out from our own copy of the scene."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

from gpu.types import GPUTexture

from ...shaders import constant
from .. import device
from ..device.render_targets import RenderTargets
from ..display import antialiasing
from ..frame import Frame
from ..materials.material import Needs
from ..programs import Feature, Uniforms
from ..scene.draw_list import MeshPass

_MASK = MeshPass("viewport/mask", Feature.DRAWING, Needs.CONSTANTS, ("HONOUR_IN_FRONT",))
_FILES = "viewport/transmittance"
_TRANSMITTANCE = MeshPass(_FILES, Feature.DRAWING, Needs.CONSTANTS, blend="MULTIPLY", vertex=_FILES)


class BlenderShading(NamedTuple):
    """The settings that decide how much of a pixel Blender's drawing of a mesh covers."""

    uses_solid_alpha: bool
    culls_back_faces: bool


class Coverage:
    """The masks of one picture. They lie in targets of their own, and outlast its samples."""

    def __init__(self, frame: Frame, targets: RenderTargets, has_mask: bool) -> None:
        self._frame = frame
        self._targets = targets
        self._transmittance: tuple[object, GPUTexture] | None = None
        # The pixels that we draw again.
        self.mask = self._draw_mask() if has_mask else None

    def rect(self, margin: int = constant("MASK_REACH")) -> device.Rect:
        """Returns the part of the picture that the mask can mark."""
        frame, visible = self._frame, self._frame.visible
        if frame.settings.inspection:
            return device.FULL_SCREEN
        ours = visible.everything if frame.settings.relights_all else visible.redrawn
        return frame.rect_of(ours, margin)

    def transmittance(self, shading: BlenderShading, is_smooth: bool) -> GPUTexture:
        """Returns how much of the background shows at each pixel: 1 minus Blender's alpha."""
        if self._transmittance is None or self._transmittance[0] != (shading, is_smooth):
            self._transmittance = (shading, is_smooth), self._draw_transmittance(shading, is_smooth)
        return self._transmittance[1]

    def _draw_mask(self) -> GPUTexture:
        frame = self._frame
        mask_format = "RGBA32F" if frame.visible.snapshot.unsupported else "RG8"
        mask, buffer = self._targets.texture_for("mask", mask_format), frame.targets.depth_buffer
        device.clear(mask, depth=buffer)
        views = [frame.view]
        if any(frame.view.wind):  # Blender has drawn foliage at rest: that place is ours too.
            views.append(replace(frame.view, wind=(0, 0, 0)))
        uniforms: Uniforms = {"redraws_all": int(frame.settings.relights_all)}
        uniforms["has_tags"] = int(frame.is_shaded)
        with device.drawing_into(mask, depth=buffer):
            for view, items in product(views, frame.visible.seen):
                frame.draw(items.draw_list, _MASK, uniforms, view=view)
        return mask

    def _draw_transmittance(self, shading: BlenderShading, is_smooth: bool) -> GPUTexture:
        frame, jagged = self._frame, self._targets.texture_for("jagged", "R8")
        device.clear(jagged, 1.0)
        with device.drawing_into(jagged):
            uniforms: Uniforms = {name: int(value) for name, value in shading._asdict().items()}
            for items in frame.visible.seen:
                frame.draw(items.draw_list, _TRANSMITTANCE, uniforms)
        if not is_smooth:
            return jagged
        smooth = self._targets.texture_for("smooth", "R8")
        device.clear(smooth, 1.0)
        antialiasing.draw(jagged, smooth, frame.rect_of(frame.visible.everything, 2))
        return smooth
