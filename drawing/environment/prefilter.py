"""The GGX filter of cubemap/filtering/ggx.py on the GPU, into the atlas of lib/atlas.glsl."""

from collections.abc import Sequence

import gpu
import numpy as np
from gpu.types import GPUTexture

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...cubemap.color import HALF_MAX
from ...cubemap.faces import with_borders
from ...cubemap.filtering import ggx
from ...files.exporting import writer
from ...shaders import Feature, Shader
from .. import device
from ..device import context

# As in environment/skies.glsl. Level n has the roughness n / ROUGHEST_LEVEL.
ROUGHEST_LEVEL = 8
SMALLEST_LEVEL = 16

_PREFILTER = Shader("environment/prefilter", Feature.DRAWING)


def fastest_filter(source: ggx.FilterSource) -> writer.Filter:
    """The filter for exported lighting maps: on the GPU if there is one, and else in numpy."""
    if not context.is_available():
        return writer.numpy_filter(source)
    context.start()
    return GpuFilter(source).filtered


def roughness_levels(cubemap: Cubemap) -> GPUTexture:
    """An atlas that runs from `cubemap` itself, whose size is a power of two, to its irradiance."""
    sizes = [max(cubemap.size >> level, SMALLEST_LEVEL) for level in range(ROUGHEST_LEVEL + 1)]
    blanks = [np.zeros((6, size, size, 3), np.float32) for size in sizes[1:]]
    atlas = _atlas([cubemap.faces, *blanks])
    blur, top = GpuFilter(ggx.FilterSource.of(cubemap), effort=1), sizes[0] + 2
    for level, size in enumerate(sizes[1:], start=1):
        blur.draw_row(atlas, top, size, level / ROUGHEST_LEVEL)
        top += size + 2
    return atlas


def sharp_level(cubemap: Cubemap) -> GPUTexture:
    """The first row of `roughness_levels`, which is all that a polished surface looks into."""
    return _atlas([cubemap.faces])


class GpuFilter:
    def __init__(self, source: ggx.FilterSource, effort: int = ggx.FULL_EFFORT) -> None:
        suns = np.zeros((len(source.sun_directions), 2, 4))
        suns[:, 0, :3], suns[:, 1, :3] = source.sun_directions, source.sun_powers
        self._source, self._suns = source, device.table(suns)
        self._pyramid, self._effort = _atlas(source.pyramid), effort

    def filtered(self, roughness: float, size: int) -> Cubemap:
        row = device.empty_texture((6 * (size + 2), size + 2), "RGBA32F")
        self.draw_row(row, 0, size, roughness)
        bordered = device.read_texture(row).reshape(size + 2, 6, size + 2, 4).swapaxes(0, 1)
        return Cubemap(bordered[:, 1:-1, 1:-1, :3].copy())

    def draw_row(self, atlas: GPUTexture, top: int, size: int, roughness: float) -> None:
        lobe = ggx.Lobe.of(roughness, self._source, self._effort)
        taps = device.table(lobe.taps)
        # This can happen in the middle of a pass, which asks for the levels when it needs them.
        with device.state_kept(), device.drawing_into(atlas):
            gpu.state.viewport_set(0, top, 6 * (size + 2), size + 2)
            prefilter = _PREFILTER.program().use(
                pyramid=self._pyramid,
                taps=taps,
                suns=self._suns,
                counts=(len(lobe.taps), len(self._source.sun_directions)),
                lobe=(lobe.alpha_squared, lobe.integral),
                row=(top, size),
            )
            device.fill(prefilter)


def _atlas(levels: Sequence[Floats]) -> GPUTexture:
    pitches = [faces.shape[1] + 2 for faces in levels]
    pixels = np.zeros((sum(pitches), 6 * pitches[0], 4), np.float32)
    for faces, pitch, bottom in zip(levels, pitches, np.cumsum(pitches), strict=True):
        row = np.concatenate(with_borders(faces), axis=1)
        pixels[bottom - pitch : bottom, : 6 * pitch, :3] = row.clip(0, HALF_MAX)
    return device.texture(pixels, "RGBA16F")
