"""The two pictures that Blender makes of a viewport, and putting ours between them.

Blender shows `view_transform(scene) * (1 - overlay.a) + overlay.rgb`. The scene layer holds the
shaded objects, with their coverage as alpha. The overlay layer holds the lines (grid, wires,
outlines) with their coverage as alpha, and also the theme's background wherever neither covers.
So a sky belongs in the scene layer, and the background then has to leave the overlay.

Depth cannot tell where the sky goes: 5.2's grid writes it, X-Ray does not, and an anti-aliased edge
is half of each. No blend mode reads the destination's alpha either. So a finished picture reads
both alphas back: the scene layer's only around the objects, where we can be sure of them. Until
then we estimate them, as viewport/estimate.frag.glsl explains.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from gpu.types import GPUFrameBuffer, GPUTexture

from ...blender_types import required
from .. import device
from ..accumulation import Accumulation
from ..device.render_targets import RenderTargets
from ..display import antialiasing, post_effect
from ..frame import Frame
from ..passes.outlines import outline_rect
from ..programs import Feature, Shader, Uniforms
from ..state.effects import Effect
from ..state.view import View
from .coverage import BlenderShading, Coverage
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
        self, picture: Accumulation, coverage: Coverage, is_finished: bool
    ) -> None:
        """Puts the background under Blender's objects, and our surfaces where the mask says."""
        frame, features = picture.frame, self.features
        uniforms = frame.background | frame.settings.tone.uniforms
        uniforms |= {
            "coverage_mask": coverage.mask or device.placeholder("RG8"),
            "frame": device.placeholder(),
            "frame_is_all": int(frame.settings.inspection is not None),
            "frame_rect": coverage.rect() if picture.shown else (0, 0, 0, 0),
        }
        shading = None if is_finished else features.predictable_shading(frame.visible)
        with ExitStack() as lent:
            if picture.shown:
                smoothed = self._smoothed(picture, picture.shown, picture.samples, coverage.rect())
                uniforms["frame"] = lent.enter_context(smoothed)
            if shading and features.is_over_world:
                self._draw_over_world(uniforms)
            elif shading:
                self._draw_estimated(picture, coverage, shading, uniforms)
            else:
                self._draw_exact(picture, coverage, uniforms)

    def draw_whole(self, picture: Accumulation) -> None:
        """Fills the scene layer, as a render engine does. Blender adds the overlay afterwards."""
        if picture.shown:
            self.scene.clear(color=(0, 0, 0, not self.features.settings.is_cut_out))
            with self._smoothed(picture, picture.shown, picture.samples, picture.rect) as shown:
                device.fill(device.copying(shown), "ALPHA_PREMULT")

    def draw_effect(self, effect: Effect, targets: RenderTargets) -> None:
        """Changes the scene layer alone, so overlays stay readable. Python cannot sample it."""
        with device.binding(self.scene):
            picture = device.texture(device.read_color(self.scene, self.view.size), "RGBA16F")
        with post_effect.applied(effect, picture, targets) as result, device.binding(self.scene):
            device.fill(device.copying(result))

    def draw_outlines(self, picture: Accumulation) -> None:
        mean, rect = picture.outlines, outline_rect(picture.frame)
        with self._smoothed(picture, required(mean.texture), mean.samples, rect) as outlines:
            is_plain = self.features.is_all_ours
            program = device.copying(outlines) if is_plain else _OUTLINES.use(outlines=outlines)
            device.fill(program, "ALPHA_PREMULT", rect=rect)

    def _draw_over_world(self, uniforms: Uniforms) -> None:
        """A World has left no theme in the overlay, and the mask says all that is needed."""
        unused = device.placeholder("R32F")
        unread = dict.fromkeys(("scene_alpha", "overlay_alpha", "blender_depth"), unused)
        with device.binding(self.scene):
            sky = _SKY.use("OVER_WORLD", **uniforms, **unread)
            device.fill(sky.use(scene_corner=(0, 0), depth_slack=(0, 0)), "ALPHA_PREMULT")

    def _draw_estimated(
        self, picture: Accumulation, coverage: Coverage, shading: BlenderShading, uniforms: Uniforms
    ) -> None:
        uniforms["transmittance"] = coverage.transmittance(shading, self.features.is_smooth)
        uniforms["keeps_theme"] = int(self.features.is_workbench)
        defines = self.features.settings.tone.defines
        with ExitStack() as lent:
            if picture.stride > 1:  # With less than half the width, a sky is a blur.
                (sky,) = lent.enter_context(picture.frame.targets.divided(2, 2).borrowed("RGBA16F"))
                device.fill(_ESTIMATE.use(*defines, "SKY_ALONE", **uniforms), into=sky)
                defines, uniforms["sky_alone"] = (*defines, "THINNED"), sky
            with device.binding(self.scene):
                device.fill(_ESTIMATE.use(*defines, **uniforms), "ALPHA_PREMULT")
            device.fill(_ESTIMATE.use(*defines, "OVERLAY", **uniforms), "SUBTRACT")

    def _draw_exact(self, picture: Accumulation, coverage: Coverage, uniforms: Uniforms) -> None:
        frame = picture.frame
        corner, size = self.view.pixels_of(self._occupied(frame))
        with device.binding(self.scene):
            scene = device.alpha_texture(self.scene, size, is_float=True, corner=corner)
        overlay = device.alpha_texture(self.overlay, self.view.size, is_float=False)
        uniforms |= {"scene_alpha": scene, "scene_corner": corner, "overlay_alpha": overlay}
        uniforms |= {"blender_depth": device.placeholder(), "depth_slack": (0, 0)}
        if coverage.mask and frame.visible.snapshot.unsupported:
            depths = device.texture(device.read_depth(self.overlay, self.view.size), "R32F")
            uniforms |= {"blender_depth": depths, "depth_slack": self._depth_slack()}
        defines = ("OVER_WORLD",) if self.features.is_over_world else frame.settings.tone.defines
        with device.binding(self.scene):
            device.fill(_SKY.use(*defines, **uniforms), "ALPHA_PREMULT")
        device.fill(_THEME.use(**uniforms), "SUBTRACT")
        if picture.shown:
            with device.binding(self.scene):
                device.fill(_SURFACES.use(**uniforms), rect=coverage.rect())

    @contextmanager
    def _smoothed(
        self, picture: Accumulation, texture: GPUTexture, samples: int, rect: device.Rect
    ) -> Iterator[GPUTexture]:
        """Lends a texture with anti-aliased edges, if its samples are too few to give it those."""
        if samples >= _ENOUGH_SAMPLES or not self.features.is_smooth:
            yield texture
            return
        with picture.frame.targets.borrowed("RGBA16F") as (smoothed,):
            antialiasing.draw(texture, smoothed, rect)
            yield smoothed

    def _occupied(self, frame: Frame) -> device.Rect:
        """Returns the part of the scene layer that is not empty. The rest is slow to read."""
        visible = frame.visible
        knows_all = not (visible.visibility.hidden or visible.snapshot.unsupported)
        if knows_all and self.features.shows_only_objects:
            return frame.rect_of(visible.everything, _SPREAD)
        return device.FULL_SCREEN

    def _depth_slack(self) -> tuple[float, float]:
        """Returns a hundredth of the distance, or without perspective of the view's height."""
        if self.view.is_perspective:
            return 0.01, 1e-7
        upward, inward = abs(self.view.projection.diagonal()[1:3])
        return 0, 0.01 * inward / upward + 1e-6
