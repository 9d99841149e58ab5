"""The two pictures that Blender makes of a viewport, and putting ours between them.

Blender shows `view_transform(scene) * (1 - overlay.a) + overlay.rgb`. The scene layer holds the
shaded objects, with their coverage as alpha. The overlay layer holds the ink (grid, wires,
outlines) with its coverage as alpha, and also the theme's background wherever neither covers.
So a sky belongs in the scene layer, and the background then has to leave the overlay.

Depth cannot tell where the sky goes: 5.2's grid writes it, X-Ray does not, and an anti-aliased edge
is half of each. No blend mode reads the destination's alpha either, so we read both alphas back.
"""

from typing import Any

import bpy
import numpy as np

from ...cubemap.color import srgb_to_linear
from ...shaders import program
from .. import device
from ..view import View

# Above this, the scene layer's alpha would not fit its byte.
_OPAQUE = 1.0


class Layers:
    def __init__(self, scene_layer: Any, overlay: Any, view: View) -> None:
        self._scene_layer, self._view = scene_layer, view
        ink = device.read_color(overlay, view.size, "UBYTE")[..., 3]
        with scene_layer.bind():
            covered = device.read_color(scene_layer, view.size)[..., 3]
        both = np.rint(covered.clip(0, _OPAQUE) * 255) * 256 + ink
        self._coverage = device.texture(both, "R32F")

    def put_sky_behind(self, context: bpy.types.Context, sky: dict[str, Any]) -> None:
        with self._scene_layer.bind():
            under = program("screen", "viewport_sky")
            under.use(view=self._view.block, coverage=self._coverage, **sky)
            device.fill(under, blend="ALPHA_PREMULT")
        backdrop = program("screen", "viewport_backdrop")
        device.fill(backdrop.use(coverage=self._coverage, **_background(context)), blend="SUBTRACT")


def _background(context: Any) -> dict[str, Any]:
    shading, world = context.space_data.shading, context.scene.world
    theme = context.preferences.themes[0].view_3d.space.gradients
    if shading.background_type == "WORLD" and world:
        inner = outer = tuple(world.color)
    elif shading.background_type == "VIEWPORT" and shading.type in ("WIREFRAME", "SOLID"):
        inner = outer = tuple(shading.background_color)
    else:
        is_flat = theme.background_type == "SINGLE_COLOR"
        inner = tuple(srgb_to_linear(theme.high_gradient))
        outer = inner if is_flat else tuple(srgb_to_linear(theme.gradient))
    return {"inner": inner, "outer": outer, "shape": int(theme.background_type == "RADIAL")}
