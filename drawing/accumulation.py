"""Anti-aliasing: the mean of frames that are each shifted by a part of a pixel."""

from dataclasses import replace

from gpu.types import GPUTexture

from ..cubemap.arrays import Floats
from ..shaders import CompileBudget
from . import device
from .frame import draw_frame
from .passes import post_effect
from .state.effects import Effect
from .state.frame_context import FrameContext


class Accumulation:
    """The sum of the samples of one picture that have been drawn so far."""

    def __init__(
        self, frame: FrameContext, with_surfaces: bool = True, with_outlines: bool = False
    ) -> None:
        self.frame, self.samples = frame, 0
        self.has_surfaces = with_surfaces
        self.has_outlines = with_outlines and len(frame.visible.outlined) > 0

    def add_sample(self, budget: CompileBudget | None = None) -> None:
        if budget and budget is not self.frame.compile_budget:
            self.frame = replace(self.frame, compile_budget=budget)
        if self.samples == 0:
            draw_frame(self.frame, self.has_surfaces, self.has_outlines)
        else:
            if self.samples == 1:  # Not before, since a view that moves never gets a second one.
                self._add_to_sums("NONE")
            view = replace(self.frame.view, sample=self.samples)
            draw_frame(replace(self.frame, view=view), self.has_surfaces, self.has_outlines)
            self._add_to_sums("ADDITIVE_PREMULT")
        self.samples += 1

    def _add_to_sums(self, blend: device.Blending) -> None:
        targets = self.frame.targets
        if self.has_surfaces:
            device.copy(targets.color, targets.color_sum, blend=blend)
        if self.has_outlines:
            device.copy(targets.outlines, targets.outlines_sum, blend=blend)

    @property
    def color_sum(self) -> GPUTexture:
        return self.frame.targets.color_sum if self.samples > 1 else self.frame.targets.color

    @property
    def outlines_sum(self) -> GPUTexture:
        return self.frame.targets.outlines_sum if self.samples > 1 else self.frame.targets.outlines

    def resolve(self, samples: int, effect: Effect | None = None) -> Floats:
        """Draws up to `samples` and reads their mean back, top row first.

        The channels are RGB in the working colour space, and the coverage by objects.
        """
        while self.samples < samples:
            self.add_sample()
        mean = self.frame.targets.color
        if self.samples > 1:
            device.copy(self.color_sum, mean, 1 / self.samples)
        if effect:
            mean = post_effect.draw(effect, mean, self.frame.targets)
        picture = device.read_texture(mean)
        if self.has_outlines:
            outlines = device.read_texture(self.outlines_sum) / self.samples
            picture = picture * (1 - outlines[..., 3:]) + outlines
        return picture[::-1]
