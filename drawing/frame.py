"""The one way to draw a scene. Viewports, probes, quick bakes and saved pictures all come here."""

from dataclasses import replace

from gpu.types import GPUTexture

from ..cubemap.faces import Floats
from . import device
from .effect import Effect
from .passes import effects, inspection, opaque, outlines, sky, transparent
from .shot import Shot


def draw_frame(shot: Shot, with_surfaces: bool = True, with_outlines: bool = False) -> None:
    """Surfaces go into the canvas's color, and outlines into its ink."""
    if with_surfaces and shot.look.inspection:
        inspection.draw(shot)
    elif with_surfaces:
        opaque.draw(shot)
        sky.draw(shot)
        transparent.draw(shot)
    else:
        opaque.draw_depth_only(shot)
    if with_outlines:
        outlines.draw(shot)


class Exposure:
    """Anti-aliasing: the mean of frames that are each shifted by a part of a pixel."""

    def __init__(self, shot: Shot, with_surfaces: bool = True, with_outlines: bool = False) -> None:
        self.shot, self.samples = shot, 0
        self.has_surfaces = with_surfaces
        self.has_outlines = with_outlines and len(shot.cast.outlined) > 0

    def add_sample(self) -> None:
        canvas = self.shot.canvas
        shot = replace(self.shot, view=replace(self.shot.view, sample=self.samples))
        draw_frame(shot, self.has_surfaces, self.has_outlines)
        blend = "ADDITIVE_PREMULT" if self.samples else "NONE"
        if self.has_surfaces:
            device.copy(canvas("color"), self.color_sum, blend=blend)
        if self.has_outlines:
            device.copy(canvas("ink"), self.ink_sum, blend=blend)
        self.samples += 1

    @property
    def color_sum(self) -> GPUTexture:
        return self.shot.canvas("color_sum")

    @property
    def ink_sum(self) -> GPUTexture:
        return self.shot.canvas("ink_sum")

    def developed(self, samples: int, effect: Effect | None = None) -> Floats:
        """RGB in the working colour space and the coverage by objects, top row first."""
        while self.samples < samples:
            self.add_sample()
        canvas, mean = self.shot.canvas, self.shot.canvas("color")
        if self.samples > 1:
            device.copy(self.color_sum, mean, 1 / self.samples)
        if effect:
            mean = effects.applied(effect, mean, canvas("effect"), canvas("effect", 1))
        picture = device.read_texture(mean)
        if self.has_outlines:
            ink = device.read_texture(self.ink_sum) / self.samples
            picture = picture * (1 - ink[..., 3:]) + ink
        return picture[::-1]
