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
        if self.samples == 1:  # Not before, since a view that moves never gets a second one.
            self._sum_up("NONE")
        shot = self.shot
        if self.samples:
            shot = replace(shot, view=replace(shot.view, sample=self.samples))
        draw_frame(shot, self.has_surfaces, self.has_outlines)
        if self.samples:
            self._sum_up("ADDITIVE_PREMULT")
        self.samples += 1

    def _sum_up(self, blend: str) -> None:
        for name in ["color"] * self.has_surfaces + ["ink"] * self.has_outlines:
            device.copy(self.shot.canvas(name), self.shot.canvas(f"{name}_sum"), blend=blend)

    def sum_of(self, name: str) -> GPUTexture:
        """Of "color" or "ink", over all the samples."""
        return self.shot.canvas(f"{name}_sum" if self.samples > 1 else name)

    def developed(self, samples: int, effect: Effect | None = None) -> Floats:
        """RGB in the working colour space and the coverage by objects, top row first."""
        while self.samples < samples:
            self.add_sample()
        canvas, mean = self.shot.canvas, self.shot.canvas("color")
        if self.samples > 1:
            device.copy(self.sum_of("color"), mean, 1 / self.samples)
        if effect:
            mean = effects.applied(effect, mean, canvas("effect"), canvas("effect", 1))
        picture = device.read_texture(mean)
        if self.has_outlines:
            ink = device.read_texture(self.sum_of("ink")) / self.samples
            picture = picture * (1 - ink[..., 3:]) + ink
        return picture[::-1]
