"""The two pictures that Blender makes of a viewport, and putting ours between them.

Blender shows `view_transform(scene) * (1 - overlay.a) + overlay.rgb`. The scene layer holds the
shaded objects, with their coverage as alpha. The overlay layer holds the lines (grid, wires,
outlines) with their coverage as alpha, and also the theme's background wherever neither covers.
So a sky belongs in the scene layer, and the background then has to leave the overlay.

Depth cannot tell where the sky goes: 5.2's grid writes it, X-Ray does not, and an anti-aliased edge
is half of each. No blend mode reads the destination's alpha either. So at rest we read both alphas
back: the scene layer's only around the objects, where we can be sure of them. While the view moves
we estimate them, as viewport/estimate.frag.glsl explains.
"""

from dataclasses import dataclass

from gpu.types import GPUFrameBuffer, GPUTexture

from ...shaders import Feature, Shader, Uniforms
from .. import device
from ..accumulation import Accumulation
from ..device.render_targets import RenderTargets
from ..passes import antialiasing, coverage, outlines, post_effect
from ..state.effects import Effect
from ..state.frame_context import FrameContext
from ..state.view import View
from .features import Features

# With this many samples, edges are smoother than a guess from one picture could make them.
_ENOUGH_SAMPLES = 4
# In pixels: how far Blender's outline and anti-aliasing reach beyond an object.
_SPREAD = 8

_ESTIMATE = Shader("viewport/estimate", Feature.DRAWING)
_SKY = Shader("viewport/sky", Feature.DRAWING)
_THEME = Shader("viewport/theme", Feature.DRAWING)
_SURFACES = Shader("viewport/surfaces", Feature.DRAWING)
_OUTLINES = Shader("viewport/outlines", Feature.OUTLINES)


@dataclass(frozen=True)
class Compositor:
    """Draws into the two layers of one viewport. The overlay is the framebuffer that is bound."""

    scene: GPUFrameBuffer
    overlay: GPUFrameBuffer
    view: View
    features: Features

    def draw_background_and_surfaces(
        self, frame: FrameContext, surfaces: Accumulation | None
    ) -> None:
        """Puts the background under Blender's objects, and our `surfaces` where the mask says."""
        features, unused = self.features, device.placeholder()
        has_mask = surfaces is not None or features.is_over_world
        uniforms = frame.background_uniforms | {
            "coverage_mask": coverage.mask_of(frame) if has_mask else device.placeholder("RG8"),
            "frame": unused,
            "weight": 1.0,
            "frame_is_all": int(frame.settings.inspection is not None),
        }
        if surfaces:
            mean = self._smoothed(
                surfaces, *surfaces.color_mean(fades_in=True), coverage.rect(frame)
            )
            uniforms["frame"], uniforms["weight"] = mean
        shading = features.predictable_shading(frame.visible) if frame.is_moving else None
        if shading and features.is_over_world:
            self._draw_over_world(uniforms)
        elif shading:
            self._draw_estimated(frame, shading, uniforms | {"has_frame": int(bool(surfaces))})
        else:
            self._draw_exact(frame, uniforms, has_mask, has_surfaces=bool(surfaces))

    def _draw_over_world(self, uniforms: Uniforms) -> None:
        """A World has left no theme in the overlay, and the mask says all that is needed."""
        unused = device.placeholder("R32F")
        unread = dict.fromkeys(("scene_alpha", "overlay_alpha", "blender_depth"), unused)
        with device.binding(self.scene):
            sky = _SKY.program("OVER_WORLD").use(
                **uniforms, **unread, scene_corner=(0, 0), depth_slack=(0, 0)
            )
            device.fill(sky, "ALPHA_PREMULT")

    def _draw_estimated(
        self, frame: FrameContext, shading: coverage.BlenderShading, uniforms: Uniforms
    ) -> None:
        transmittance = coverage.draw_transmittance(frame, shading)
        if self.features.is_smooth:
            jagged, transmittance = transmittance, frame.targets.smooth_transmittance
            device.clear(transmittance, 1.0)
            antialiasing.draw(jagged, 1, transmittance, frame.rect_of(frame.visible.items, 2))
        uniforms |= {"transmittance": transmittance, "keeps_theme": int(self.features.is_workbench)}
        with device.binding(self.scene):
            device.fill(_ESTIMATE.program().use(**uniforms), "ALPHA_PREMULT")
        device.fill(_ESTIMATE.program("OVERLAY").use(**uniforms), "SUBTRACT")

    def _draw_exact(
        self, frame: FrameContext, uniforms: Uniforms, has_mask: bool, has_surfaces: bool
    ) -> None:
        needs_depth = has_mask and frame.visible.snapshot.has_unsupported
        uniforms |= self._alphas(self._occupied(frame))
        uniforms["blender_depth"] = self._depth() if needs_depth else device.placeholder()
        uniforms["depth_slack"] = self._depth_slack() if needs_depth else (0, 0)
        with device.binding(self.scene):
            sky = _SKY.program("OVER_WORLD") if self.features.is_over_world else _SKY.program()
            device.fill(sky.use(**uniforms), "ALPHA_PREMULT")
        device.fill(_THEME.program().use(**uniforms), "SUBTRACT")
        if has_surfaces:
            with device.binding(self.scene):
                device.fill(_SURFACES.program().use(**uniforms), rect=coverage.rect(frame))

    def draw_effect(self, effect: Effect, targets: RenderTargets) -> None:
        """Changes the scene layer alone, so overlays stay readable. Python cannot sample it."""
        with device.binding(self.scene):
            picture = device.texture(device.read_color(self.scene, self.view.size), "RGBA16F")
        result = post_effect.draw(effect, picture, targets)
        with device.binding(self.scene):
            device.fill(device.COPY.program().use(picture=result, weight=1))

    def draw_outlines(self, accumulation: Accumulation) -> None:
        rect = outlines.rect(accumulation.frame)
        picture, weight = self._smoothed(accumulation, *accumulation.outlines_mean(), rect)
        shader = _OUTLINES.program().use(outlines=picture, weight=weight)
        device.fill(shader, "ALPHA_PREMULT", rect=rect)

    def _smoothed(
        self, accumulation: Accumulation, total: GPUTexture, weight: float, rect: device.Rect
    ) -> tuple[GPUTexture, float]:
        """Takes and returns a texture, and what to multiply it by."""
        if accumulation.samples >= _ENOUGH_SAMPLES or not self.features.is_smooth:
            return total, weight
        smoothed = accumulation.frame.targets.antialiased
        antialiasing.draw(total, weight, smoothed, rect)
        return smoothed, 1

    def _occupied(self, frame: FrameContext) -> device.Rect:
        """The scene layer is empty outside this, and slow to read."""
        items, snapshot = frame.visible.items, frame.visible.snapshot
        knows_all = len(items) == len(snapshot.items) and not snapshot.has_unsupported
        if knows_all and self.features.shows_only_objects:
            return frame.rect_of(items, _SPREAD)
        return device.FULL_SCREEN

    def _alphas(self, occupied: device.Rect) -> Uniforms:
        corner, size = self.view.pixels_of(occupied)
        with device.binding(self.scene):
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
