"""Bounced light, estimated from small pictures of the scene along six directions.

Each direction's three farthest layers are peeled, and a point takes the nearest of those ahead of
it (Hachisuka 2005, "High-Quality Global Illumination Rendering Using Rasterization"). They are lit
with the pictures of the sample before, so the light bounces more than once.
"""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from ...shaders import Feature, Shader, Uniforms
from .. import device
from ..device.render_targets import SKY_DEPTH
from ..scene.draw_list import DrawList
from ..state.frame_context import FrameContext
from ..state.light_maps import Atlas, Cascades, quasi_random, rotation_of
from ..state.lighting import StudioLighting
from .opaque import SHADE

_SIDE = 80
# Of the finest cascade, since light comes from surfaces round those in view.
_WIDENING = 2.5
_LAYERS = 3  # as in materials/light_maps.glsl
_CULLS_BACK_FACES = -1  # as in materials/fragment.glsl

_STACK = Shader("passes/bounce/stack", Feature.MATERIALS)


class BounceMaps:
    def __init__(self, frame: FrameContext, cascades: Cascades) -> None:
        self._cascades = cascades.widened(_WIDENING)
        self._layers = [
            Atlas(6 * len(self._cascades.radii), _SIDE, "RGBA16F", "R32F") for _ in range(2)
        ]
        width, height = self._layers[0].size
        self._stacks = [
            device.empty_texture((width, _LAYERS * height), "RGBA32F") for _ in range(2)
        ]
        self._settings = replace(frame.settings.linear, studio=StudioLighting.dark())
        self._surfaces = _outsides(frame)
        self._former: Uniforms = {}

    def draw(self, frame: FrameContext) -> Generator[None, None, FrameContext]:
        """Yields after each map, and returns the frame with its bounced light."""
        axes, stack = rotation_of(quasi_random(frame.view.sample, 3)), self._stacks[0]
        directions = np.concatenate([axes, -axes])
        views = [
            v for each in directions for v in self._cascades.views(-each, 0, keeps_farthest=True)
        ]
        lit = replace(frame, settings=self._settings, light_maps=frame.light_maps | self._former)
        for layer in range(_LAYERS):
            atlas, farther = self._layers[layer % 2], self._layers[1 - layer % 2]
            colors, depths = atlas.textures
            device.clear(colors, depth=atlas.depth_buffer)
            device.clear(depths, -SKY_DEPTH)
            lighting = lit.uniforms | {"peeled_depths": farther.textures[1], "peels": min(layer, 1)}
            for tile, view in enumerate(views):
                with atlas.drawing_into(tile, view, frame.view) as uniforms:
                    lit.draw(self._surfaces, SHADE, lighting | uniforms)
                yield
            with device.drawing_into(stack):
                rows = -1, 2 * layer / _LAYERS - 1, 1, 2 * (layer + 1) / _LAYERS - 1
                device.fill(_STACK.program().use(colors=colors, depths=depths), rect=rows)
        block = atlas.block(views, len(self._cascades.radii), directions)
        self._former = {"bounce": block, "bounce_layers": stack}
        self._stacks.reverse()
        return replace(frame, light_maps=frame.light_maps | self._former)


def _outsides(frame: FrameContext) -> DrawList:
    """Leaves out the insides of solids, which would use up layers. One round the eye is a room."""
    visible, eye = frame.visible, frame.view.view_to_world[:3, 3]
    items, submeshes = visible.bouncing_items, visible.snapshot.submeshes
    is_closed = np.array([each.geometry.is_closed for each in submeshes], bool)[items["submesh"]]
    low, high = visible.boxes_of(items).swapaxes(0, 1)
    is_solid = is_closed & ~((low < eye) & (eye < high)).all(axis=1)
    return DrawList.unordered(visible.snapshot, items, _CULLS_BACK_FACES * is_solid[:, None])
