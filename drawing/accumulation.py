"""The mean of frames that are each shifted by a part of a pixel, and lit by other rays."""

from dataclasses import replace
from math import inf

from gpu.types import GPUTexture

from ..cubemap.arrays import Floats
from ..shaders import CompileBudget
from . import device, refinement
from .frame import draw_frame
from .passes import flat_mirrors, post_effect
from .refinement import Refinement
from .state.effects import Effect
from .state.frame_context import FrameContext

# The first refined samples are coarse, so they fade in over so many.
_FADE_SAMPLES = 8


class Accumulation:
    """The samples of one picture that have been drawn so far.

    The first is a draft, like the picture of a view that moves. If there is a `refinement`, its
    samples take the draft's place.
    """

    def __init__(
        self, frame: FrameContext, with_surfaces: bool = True, with_outlines: bool = False
    ) -> None:
        self.frame, self.samples = frame, 0
        self.has_surfaces = with_surfaces
        self.has_outlines = with_outlines and len(frame.visible.outlined) > 0
        self.refinement = Refinement.of(frame) if with_surfaces else None
        self._is_draft_kept = False

    def samples_to_finish(self, for_antialiasing: int) -> int:
        if not (self.has_surfaces or self.has_outlines):
            return 0
        if self.refinement is None:
            return 1 if self.frame.is_moving else for_antialiasing
        return 1 + (refinement.VIEWPORT_SAMPLES if self.refinement.is_noisy else for_antialiasing)

    def add_sample(self, budget: CompileBudget | None = None, seconds: float = inf) -> None:
        """A refined sample that takes longer than `seconds` goes on in the next call."""
        if budget and budget is not self.frame.compile_budget:
            self.frame = replace(self.frame, compile_budget=budget)
        frame, targets = self.frame, self.frame.targets
        if self.samples == 0:
            frame = flat_mirrors.draw(frame) if self.has_surfaces else frame
            draw_frame(frame, self.has_surfaces, self.has_outlines)
            self.samples = 1
            return
        self._keep_draft()
        if self.refinement and not self.refinement.advance(
            self.samples, frame.compile_budget, seconds
        ):
            return
        frame = replace(frame, view=replace(frame.view, sample=self.samples))
        if self.has_outlines or not self.refinement:
            draw_frame(frame, self.has_surfaces and not self.refinement, self.has_outlines)
        if self.has_surfaces:
            device.copy(targets.color, targets.color_sum, blend="ADDITIVE_PREMULT")
        if self.has_outlines:
            device.copy(targets.outlines, targets.outlines_sum, blend="ADDITIVE_PREMULT")
        self.samples += 1

    def _keep_draft(self) -> None:
        """Not before the second sample, which a view that moves never gets."""
        if self._is_draft_kept:
            return
        self._is_draft_kept, targets = True, self.frame.targets
        if self.refinement:
            device.clear(targets.color_sum)
        if self.has_surfaces:
            device.copy(targets.color, targets.draft if self.refinement else targets.color_sum)
        if self.has_outlines:
            device.copy(targets.outlines, targets.outlines_sum)

    def color_mean(self, fades_in: bool = False) -> tuple[GPUTexture, float]:
        """A texture, and what to multiply it by."""
        targets, refined = self.frame.targets, self.samples - 1
        if not self._is_draft_kept:
            return targets.color, 1
        if self.refinement is None:
            return targets.color_sum, 1 / self.samples
        fade = min(_FADE_SAMPLES, self.samples_to_finish(1) - 1) if fades_in else 1
        if refined >= fade:
            return targets.color_sum, 1 / refined
        device.copy(targets.draft, targets.second_scratch, 1 - refined / fade)
        device.copy(targets.color_sum, targets.second_scratch, 1 / fade, "ADDITIVE_PREMULT")
        return targets.second_scratch, 1

    def outlines_mean(self) -> tuple[GPUTexture, float]:
        targets = self.frame.targets
        return targets.outlines_sum if self._is_draft_kept else targets.outlines, 1 / self.samples

    def resolve(self, samples: int, effect: Effect | None = None) -> Floats:
        """Draws up to `samples` and reads their mean back, top row first.

        The channels are RGB in the working colour space, and the coverage by objects.
        """
        while self.samples < (samples + 1 if self.refinement and samples > 1 else samples):
            self.add_sample()
        mean = self.frame.targets.color
        total, weight = self.color_mean()
        if total is not mean:
            device.copy(total, mean, weight)
        if effect:
            mean = post_effect.draw(effect, mean, self.frame.targets)
        picture = device.read_texture(mean)
        if self.has_outlines:
            total, weight = self.outlines_mean()
            outlines = device.read_texture(total) * weight
            picture = picture * (1 - outlines[..., 3:]) + outlines
        return picture[::-1]
