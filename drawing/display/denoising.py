"""Smoothing the light of a picture as far as its samples disagree, and never across an edge.

It is the wavelet filter of Dammertz et al. 2010, "Edge-Avoiding A-Trous Wavelet Transform", on
light with the surfaces' colours divided out. The noise is how far two halves of the samples are
apart (Rousselle et al. 2012, "Adaptive Rendering with Non-Local Means Filtering").
"""

from collections.abc import Iterator
from contextlib import contextmanager
from math import log2

from gpu.types import GPUTexture

from .. import device
from ..device.render_targets import RenderTargets
from ..frame import Frame
from ..materials.material import Needs
from ..programs import Feature, Shader, Uniforms
from ..scene.draw_list import MeshPass
from ..scene.item_set import ItemSet
from .mean import Mean

_GUIDES = MeshPass("denoising/guides", Feature.MATERIALS, Needs.EVERYTHING)
_SPLIT = Shader("denoising/split", Feature.MATERIALS)
_WAVELET = Shader("denoising/wavelet", Feature.MATERIALS)
# Each sample's turn to count for one half or the other. Pairs share their near light.
_HALVES = (1, 1, -1, -1)
# The filter's widest step is about this share of the picture's longer side.
_REACH = 1 / 48


class Denoiser:
    """Keeps the means of what a picture's samples show besides their light."""

    def __init__(self, targets: RenderTargets, texture_format: str) -> None:
        self._format = texture_format
        self._colors, self._shapes = self.means = [Mean(targets, self._format) for _ in range(2)]
        self._imbalance = 0

    def compile(self, frame: Frame) -> device.Steps:
        for items in _guiding(frame):
            yield from items.draw_list.compile(_GUIDES, frame.compiling)

    def add(self, frame: Frame) -> None:
        """Takes in the sample that lies in the frame's targets."""
        targets, half = frame.targets, _HALVES[self._colors.samples % len(_HALVES)]
        uniforms = frame.background | {"radiance": targets.radiance, "sign": half}
        with targets.borrowed("RGBA16F", "RGBA16F") as (colors, shapes):
            with device.drawing_into(colors, shapes, depth=targets.depth_buffer):
                device.bound().clear(color=4 * [0.0], depth=1.0)
                for items in _guiding(frame):
                    frame.draw(items.draw_list, _GUIDES, uniforms)
            self._colors.add(colors)
            self._shapes.add(shapes)
        self._imbalance += half

    @contextmanager
    def applied(self, frame: Frame, radiance: GPUTexture) -> Iterator[GPUTexture]:
        """Lends the mean `radiance` with less noise."""
        colors, shapes, samples = self._colors.texture, self._shapes.texture, self._colors.samples
        if not (colors and shapes and samples >= len(_HALVES)):
            yield radiance
            return
        uniforms: Uniforms = frame.background | {"colors": colors, "radiance": radiance}
        passes = max(round(log2(_REACH * max(frame.view.size))), 2) + 1
        with frame.targets.borrowed(*3 * [self._format]) as (guide, light, spare):
            with device.drawing_into(light, guide):
                split = _SPLIT.use(**uniforms, shapes=shapes)
                device.fill(split.use(imbalance=self._imbalance / samples))
            for number in range(passes):
                wavelet = _WAVELET.use(**uniforms, light=light, guide=guide, step=2**number)
                device.fill(wavelet.use(is_last=int(number == passes - 1)), into=spare)
                light, spare = spare, light
            yield light


def _guiding(frame: Frame) -> tuple[ItemSet, ItemSet]:
    """What is blended has no colour of its own to divide by."""
    return frame.visible.opaque(), frame.visible.transparent().glass
