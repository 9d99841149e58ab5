"""The two pictures that Blender makes of a viewport, and putting ours between them.

Blender shows `view_transform(scene) * (1 - overlay.a) + overlay.rgb`. The scene layer holds the
shaded objects, with their coverage as alpha. The overlay layer holds the ink (grid, wires,
outlines) with its coverage as alpha, and also the theme's background wherever neither covers.
So a sky belongs in the scene layer, and the background then has to leave the overlay.

Depth cannot tell where the sky goes: 5.2's grid writes it, X-Ray does not, and an anti-aliased edge
is half of each. No blend mode reads the destination's alpha either, so we read both alphas back.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from gpu.types import GPUTexture

from ...shaders import program
from .. import device
from ..canvas import Canvas
from ..effect import Effect
from ..frame import Exposure
from ..look import Look
from ..passes import effects
from ..view import View


@dataclass(frozen=True)
class Layers:
    """The overlay is the framebuffer that is bound."""

    scene: Any
    overlay: Any
    view: View

    def put_under(
        self,
        look: Look,
        over_world: bool = False,
        claims: GPUTexture | None = None,
        surfaces: Exposure | None = None,
        has_foreign: bool = False,
    ) -> None:
        """Puts the background under Blender's objects, and our `surfaces` where we have claims."""
        unused = device.placeholder()
        uniforms = look.uniforms(lights_surfaces=False) | {
            "view": self.view.block,
            "coverage": self._coverage(),
            "claims": claims or unused,
            "blender_depth": self._depth() if has_foreign else unused,
            "knows_depth": int(has_foreign),
            "frame": surfaces.color_sum if surfaces else unused,
            "frame_is_all": int(look.inspection is not None),
            "frame_weight": 1 / surfaces.samples if surfaces else 0,
        }
        defines = ["OVER_WORLD"] * over_world + ["WITH_FRAME"] * bool(surfaces)
        with self.scene.bind():
            device.fill(
                program("screen", "viewport_sky", *defines).use(**uniforms), "ALPHA_PREMULT"
            )
        device.fill(program("screen", "viewport_backdrop").use(**uniforms), "SUBTRACT")

    def apply(self, effect: Effect, canvas: Canvas) -> None:
        """To the scene layer, which leaves the overlays readable. Python cannot sample it."""
        with self.scene.bind():
            picture = device.texture(device.read_color(self.scene, self.view.size), "RGBA16F")
        result = effects.applied(effect, picture, canvas("effect"), canvas("effect", 1))
        with self.scene.bind():
            device.fill(program("screen", "copy").use(picture=result, weight=1))

    def put_over(self, outlines: Exposure) -> None:
        ink = program("screen", "viewport_ink")
        device.fill(ink.use(ink=outlines.ink_sum, weight=1 / outlines.samples), "ALPHA_PREMULT")

    def _coverage(self) -> GPUTexture:
        ink = device.read_color(self.overlay, self.view.size, "UBYTE")[..., 3]
        with self.scene.bind():
            covered = device.read_color(self.scene, self.view.size)[..., 3]
        return device.texture(np.rint(covered.clip(0, 1) * 255) * 256 + ink, "R32F")

    def _depth(self) -> GPUTexture:
        return device.texture(device.read_depth(self.overlay, self.view.size), "R32F")
