"""Bounced light, estimated from small pictures of the scene along six directions.

Each picture holds the farthest surface that faces back, which is what most points see that way
(Hachisuka 2005, "High-Quality Global Illumination Rendering Using Rasterization"). It is lit with
the pictures of the sample before, so the light bounces more than once.
"""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from ...shaders import Uniforms
from .. import device
from ..scene.draw_list import DrawList
from ..state.frame_context import FrameContext
from ..state.light_maps import Atlas, Cascades, quasi_random, rotation_of
from ..state.lighting import StudioLighting
from .opaque import SHADE

_SIDE = 80
_CULLS_BACK_FACES = -1  # as in materials/fragment.glsl


class BounceMaps:
    def __init__(self, frame: FrameContext, cascades: Cascades) -> None:
        # The finest and the coarsest are enough.
        kept = sorted({0, len(cascades.radii) - 1})
        self._cascades = Cascades(cascades.centres[kept], cascades.radii[kept])
        self._atlases = [Atlas(6 * len(kept), _SIDE, "RGBA16F", "R32F") for _ in range(2)]
        self._settings = replace(frame.settings.linear, studio=StudioLighting.dark())
        self._surfaces = _outsides(frame)
        self._former: Uniforms = {}

    def draw(self, frame: FrameContext) -> Generator[None, None, FrameContext]:
        """Yields after each map, and returns the frame with its bounced light."""
        atlas, axes = self._atlases[0], rotation_of(quasi_random(frame.view.sample, 3))
        directions = np.concatenate([axes, -axes])
        views = [
            v for each in directions for v in self._cascades.views(-each, 0, keeps_farthest=True)
        ]
        lit = replace(frame, settings=self._settings, light_maps=frame.light_maps | self._former)
        colors, depths = atlas.textures
        device.clear(colors, depth=atlas.depth_buffer)
        device.clear(depths)
        lighting = lit.uniforms
        for tile, view in enumerate(views):
            with atlas.drawing_into(tile, view, frame.view) as uniforms:
                lit.draw(self._surfaces, SHADE, lighting | uniforms)
            yield
        block = atlas.block(views, len(self._cascades.radii), directions)
        self._former = {"bounce": block, "bounce_colors": colors, "bounce_depths": depths}
        self._atlases.reverse()
        return replace(frame, light_maps=frame.light_maps | self._former)


def _outsides(frame: FrameContext) -> DrawList:
    """The dark inside of a solid would hide its lit outside. A box around the eye is a room."""
    visible, eye = frame.visible, frame.view.view_to_world[:3, 3]
    items, submeshes = visible.opaque_items, visible.snapshot.submeshes
    is_closed = np.array([each.geometry.is_closed for each in submeshes], bool)[items["submesh"]]
    low, high = visible.boxes_of(items).swapaxes(0, 1)
    is_solid = is_closed & ~((low < eye) & (eye < high)).all(axis=1)
    return DrawList.unordered(visible.snapshot, items, _CULLS_BACK_FACES * is_solid[:, None])
