"""One picture: the mean of its linear samples, which is tone-mapped once."""

from dataclasses import replace
from functools import cached_property

from gpu.types import GPUTexture

from . import device
from .display.denoising import Denoiser
from .display.mean import Mean
from .frame import Frame, History, Quality
from .pipeline import Pipeline
from .programs import Feature, Shader

# After so many samples at rest, a viewport's picture is finished.
VIEWPORT_SAMPLES = 64
# The first samples at rest are coarse, so they fade in over so many.
_FADE_SAMPLES = 8

_DISPLAY = Shader("display/display", Feature.DRAWING)
_IN_PLACE = Shader("display/in_place", Feature.DRAWING)
_UPSAMPLE = Shader("display/upsample", Feature.DRAWING)


class Accumulation:
    """The samples of one picture that have been drawn so far.

    The first is lit from the cache. If the frame `gains_at_rest`, later ones take its place, and
    else they only smooth its edges. Outlines have samples of their own.
    """

    def __init__(
        self,
        pipeline: Pipeline,
        frame: Frame,
        is_in_viewport: bool = False,
        with_outlines: bool = True,
        edges: GPUTexture | None = None,
        stride: int = 1,
    ) -> None:
        """Given the `edges` in a coverage mask, a moving picture shades pixels a `stride` apart."""
        self.frame = replace(frame, history=History(may_stall=not is_in_viewport))
        self.samples = 0
        # What the screen is to show. Only this part of it is drawn.
        self.shown: GPUTexture | None = None
        self.rect = device.FULL_SCREEN
        # Whether the first sample has materials in it that are yet to be compiled.
        self.has_stand_ins = False
        self._pipeline = pipeline
        self._is_in_viewport = is_in_viewport
        self._with_outlines = with_outlines
        is_last = is_in_viewport and frame.quality is Quality.MOVING and frame.is_shaded
        self._is_shown_in_place = is_last and not frame.settings.is_cut_out
        self._edges = edges if self._is_shown_in_place and stride > 1 else None
        self.stride = stride if self._edges else 1
        # Half floats save a viewport's memory, and are exact enough for its 64 samples.
        self._format = "RGBA16F" if is_in_viewport else "RGBA32F"
        self._means = [Mean(frame.targets, self._format) for _ in ("radiance", "unmapped")]
        self.outlines = Mean(frame.targets, self._format)
        self._denoiser = Denoiser(frame.targets, self._format)
        self._steps: device.Steps | None = None

    @cached_property
    def gains_at_rest(self) -> bool:
        frame = self.frame
        return frame.quality is not Quality.MOVING and (frame.has_shadows or frame.can_trace)

    @property
    def has_outlines(self) -> bool:
        return self._with_outlines and len(self.frame.visible.outlined) > 0

    def samples_to_finish(self, for_antialiasing: int) -> int:
        """Returns how many samples of its surfaces a viewport draws."""
        if not self.frame.has_surfaces:
            return 0
        if not self.gains_at_rest:
            return 1 if self.frame.quality is Quality.MOVING else for_antialiasing
        # The samples of plain mirrors differ by no more than their shift.
        traced = self.frame.visible.traced
        is_sharp = traced.traits["is_polished"].all() and not len(traced.glass)
        is_sampled = self.frame.has_shadows or not is_sharp
        return 1 + (VIEWPORT_SAMPLES if is_sampled else for_antialiasing)

    def fade_from(self, former: "Accumulation") -> None:
        """Takes over what an earlier picture of the same view has shown, to fade in over it."""
        if self.gains_at_rest:
            self.shown, former.shown = former.shown, None

    def add_sample(self, budget: device.Budget, wanted: int = 0) -> None:
        """Works on the next sample. One that outlasts the budget goes on in the next call."""
        if self.samples == 0:
            self._draw_first()
        elif self._advance(budget):
            for mean, layer in zip(self._used_means, self.frame.targets.color, strict=False):
                mean.add(layer)
            self.samples += 1
        else:
            return
        if self._is_shown_in_place:
            self._show_in_place()
        elif self._is_in_viewport:
            left = min(_FADE_SAMPLES + 1, wanted) - self.samples if self.gains_at_rest else 0
            self.show(share=1 / (1 + max(left, 0)))

    def add_outline_sample(self) -> None:
        self._steps = None  # Its depths are about to be drawn over.
        view = replace(self.frame.view, sample=self.outlines.samples)
        self._draw_with_outlines(replace(self.frame, view=view, has_surfaces=False))

    def show(self, share: float = 1.0) -> GPUTexture:
        """Tone-maps the mean so far into `shown`, of which the rest of the `share` stays."""
        frame, targets = self.frame, self.frame.targets
        layers = zip(self._means, targets.color, strict=True)
        radiance, unmapped = (mean.texture or layer for mean, layer in layers)
        before, shown = self.shown, targets.take(self._format)
        tone, cut_out = frame.settings.tone, ("CUT_OUT",) * frame.settings.is_cut_out
        uniforms = tone.uniforms | (frame.background if cut_out else {})
        uniforms |= {"before": before or unmapped, "share": share if before else 1.0}
        uniforms["has_glass"] = int(tone.is_for_screen and frame.transparent.has_glass)
        with self._denoiser.applied(frame, radiance) as smoothed:
            display = _DISPLAY.use(*tone.defines, *cut_out, **uniforms, radiance=smoothed)
            device.fill(display.use(unmapped=unmapped), rect=self.rect, into=shown)
        targets.give_back(before)
        self.shown = shown
        return shown

    def _show_in_place(self) -> None:
        """Tone-maps a sample that no other will follow into its own layer, to save a texture."""
        targets, tone = self._shaded.targets, self.frame.settings.tone
        radiance, self.shown = targets.take_color()
        display = _IN_PLACE.use(*tone.defines, radiance=radiance, **tone.uniforms)
        device.fill(display, "ADDITIVE_PREMULT", rect=self.rect, into=self.shown)
        targets.give_back(radiance)
        if self._edges:
            # A slow card has little memory, and a picture that is not cut out needs no alpha.
            small, self.shown = self.shown, self.frame.targets.take("R11F_G11F_B10F")
            upsample = _UPSAMPLE.use(picture=small, coverage_mask=self._edges, stride=self.stride)
            device.fill(upsample, rect=self.rect, into=self.shown)
            targets.give_back(small)

    @property
    def _shaded(self) -> Frame:
        """A new frame for the first sample."""
        if self._edges is None:
            return replace(self.frame)
        targets = self.frame.targets.divided(self.stride, self.stride)
        targets.deepest_overdraw = self.frame.targets.deepest_overdraw
        return replace(self.frame, view=self.frame.view.thinned(self.stride), targets=targets)

    def finish(self) -> None:
        """Frees all but what is shown."""
        self._steps = None
        for mean in (*self._means, *self._denoiser.means):
            mean.give_back()
        self.frame = replace(self.frame, history=History(self.frame.history.may_stall))
        self.frame.targets.free()

    def give_back(self) -> None:
        """Returns all its textures to the targets, for the next picture."""
        self._steps = None
        for mean in (*self._means, *self._denoiser.means, self.outlines):
            mean.give_back()
        self.frame.targets.give_back(self.shown)
        self.shown = None

    @property
    def _used_means(self) -> list[Mean]:
        return self._means[:1] if self.frame.settings.tone.is_linear else self._means

    def _draw_first(self) -> None:
        lacks_outlines = self.has_outlines and not self.outlines.samples
        if self._edges or not lacks_outlines:
            device.finish(self._pipeline.draw(self._shaded))
        if lacks_outlines:
            self._draw_with_outlines(replace(self.frame, has_surfaces=self._edges is None))
        self.samples = 1
        self.has_stand_ins |= self.frame.compiling.is_exceeded

    def _draw_with_outlines(self, frame: Frame) -> None:
        frame.outlines = frame.targets.take("RGBA16F")
        device.finish(self._pipeline.draw(frame))
        self.has_stand_ins |= frame.compiling.is_exceeded
        if self.outlines.samples:
            self.outlines.add(frame.outlines)
            frame.targets.give_back(frame.outlines)
        else:
            self.outlines.adopt(frame.outlines)

    def _advance(self, budget: device.Budget) -> bool:
        """Works on a sample after the first, and returns whether it is ready."""
        frame = self.frame
        if not self.gains_at_rest:
            for mean, layer in zip(self._used_means, frame.targets.color, strict=False):
                if not mean.samples:  # Only now, since a view that moves has no use for a mean.
                    mean.add(layer)
            view = replace(frame.view, sample=self.samples)
            device.finish(self._pipeline.draw(replace(frame, view=view)))
            self.has_stand_ins |= frame.compiling.is_exceeded
            return True
        if self._steps is None:
            if self.samples == 1:
                frame.targets.free_spare()  # Such as the textures for glass without rays.
            self._steps = self._draw_resting()
        is_ready = budget.run(self._steps)
        if is_ready or frame.compiling.is_exceeded:  # With a stand-in in it, it is drawn again.
            self._steps = None
        return is_ready and not frame.compiling.is_exceeded

    def _draw_resting(self) -> device.Steps:
        view = replace(self.frame.view, sample=self.samples, has_tent_filter=True)
        frame = replace(self.frame, view=view, quality=Quality.RESTING)
        yield from self._denoiser.compile(frame)
        yield from self._pipeline.draw(frame)
        if not frame.compiling.is_exceeded:
            self._denoiser.add(frame)
