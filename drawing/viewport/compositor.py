"""The two pictures that Blender makes of a viewport, and putting ours between them.

Blender shows `view_transform(scene) * (1 - overlay.a) + overlay.rgb`. The scene layer holds the
shaded objects, with their coverage as alpha. The overlay layer holds the ink (grid, wires,
outlines) with its coverage as alpha, and also the theme's background wherever neither covers.
So a sky belongs in the scene layer, and the background then has to leave the overlay.

Depth cannot tell where the sky goes: 5.2's grid writes it, X-Ray does not, and an anti-aliased edge
is half of each. No blend mode reads the destination's alpha either, so we read both alphas back:
the scene layer's only around the objects, where we can be sure of them.
"""

from dataclasses import dataclass
from typing import Any

from gpu.types import GPUTexture

from ...shaders import program
from .. import device
from ..canvas import Canvas
from ..effect import Effect
from ..frame import Exposure
from ..passes import claims, effects, outlines, smoothing
from ..shot import Shot
from ..view import View

# With this many samples, edges are smoother than a guess from one picture could make them.
_ENOUGH_SAMPLES = 4
# In pixels: how far Blender's outline and anti-aliasing reach beyond an object.
_SPREAD = 8


@dataclass(frozen=True)
class Layers:
    """The overlay is the framebuffer that is bound."""

    scene: Any
    overlay: Any
    view: View
    # Whether Blender smooths its own edges.
    is_smooth: bool
    # Whether Blender has shaded the scene's objects and nothing else.
    shows_only_objects: bool

    def put_under(
        self, shot: Shot, over_world: bool, has_claims: bool, surfaces: Exposure | None
    ) -> None:
        """Puts the background under Blender's objects, and our `surfaces` where we have claims."""
        unused, has_foreign = device.placeholder(), has_claims and shot.cast.snapshot.has_foreign
        uniforms = shot.background_uniforms | {
            **self._alphas(self._occupied(shot)),
            "claims": shot.canvas("claims") if has_claims else unused,
            "blender_depth": self._depth() if has_foreign else unused,
            "depth_slack": self._depth_slack() if has_foreign else (0, 0),
        }
        with self.scene.bind():
            sky = program("screen", "viewport_sky", *["OVER_WORLD"] * over_world)
            device.fill(sky.use(**uniforms), "ALPHA_PREMULT")
        device.fill(program("screen", "viewport_theme").use(**uniforms), "SUBTRACT")
        if surfaces:
            area, is_all = claims.area(shot), int(shot.look.inspection is not None)
            picture, weight = self._mean(surfaces, "color", area)
            with self.scene.bind():
                frame = program("screen", "viewport_frame").use(**uniforms, frame_is_all=is_all)
                device.fill(frame.use(frame=picture, weight=weight), area=area)

    def apply(self, effect: Effect, canvas: Canvas) -> None:
        """To the scene layer, which leaves the overlays readable. Python cannot sample it."""
        with self.scene.bind():
            picture = device.texture(device.read_color(self.scene, self.view.size), "RGBA16F")
        result = effects.applied(effect, picture, canvas("effect"), canvas("effect", 1))
        with self.scene.bind():
            device.fill(program("screen", "copy").use(picture=result, weight=1))

    def put_over(self, exposure: Exposure) -> None:
        area = outlines.area(exposure.shot)
        ink, weight = self._mean(exposure, "ink", area)
        shader = program("screen", "viewport_ink").use(ink=ink, weight=weight)
        device.fill(shader, "ALPHA_PREMULT", area=area)

    def _mean(self, exposure: Exposure, name: str, area: device.Area) -> tuple[GPUTexture, float]:
        """A texture, and what to multiply it by."""
        total, weight = exposure.sum_of(name), 1 / exposure.samples
        if exposure.samples >= _ENOUGH_SAMPLES or not self.is_smooth:
            return total, weight
        smoothed = exposure.shot.canvas("smoothed")
        smoothing.draw(total, weight, smoothed, area)
        return smoothed, 1

    def _occupied(self, shot: Shot) -> device.Area:
        """The scene layer is empty outside this, and slow to read."""
        items, snapshot = shot.cast.items, shot.cast.snapshot
        knows_all = len(items) == len(snapshot.items) and not snapshot.has_foreign
        if knows_all and self.shows_only_objects:
            return shot.area_of(items, _SPREAD)
        return device.WHOLE

    def _alphas(self, occupied: device.Area) -> dict[str, Any]:
        corner, size = self.view.pixels_of(occupied)
        with self.scene.bind():
            scene = device.alpha_texture(self.scene, size, is_float=True, corner=corner)
        overlay = device.alpha_texture(self.overlay, self.view.size, is_float=False)
        return {"scene_alpha": scene, "scene_corner": corner, "overlay_alpha": overlay}

    def _depth(self) -> GPUTexture:
        return device.texture(device.read_depth(self.overlay, self.view.size), "R32F")

    def _depth_slack(self) -> tuple[float, float]:
        """A hundredth of the distance, or without perspective of the view's height."""
        if self.view.is_perspective:
            return 0.01, 1e-7
        upward, inward = abs(self.view.projection.diagonal()[1:3])
        return 0, 0.01 * inward / upward + 1e-6
