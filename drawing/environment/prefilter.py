"""The GGX filter of cubemap/filtering/ggx.py on the GPU, into the atlas of lib/atlas.glsl."""

from collections.abc import Sequence

import numpy as np
from gpu.types import GPUTexture

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...cubemap.color import HALF_MAX
from ...cubemap.faces import with_borders
from ...cubemap.filtering import ggx
from ...files.exporting import workers
from ...shaders import constant
from .. import device
from ..device import context
from ..programs import Feature, Shader

ROUGHEST_LEVEL = constant("ROUGHEST_LEVEL")
SMALLEST_LEVEL = constant("SMALLEST_LEVEL")

_PREFILTER = Shader("environment/prefilter", Feature.DRAWING)


def fastest_filter(source: ggx.FilterSource) -> workers.Filter:
    """The filter for exported lighting maps: on the GPU if there is one, and else in numpy."""
    if not context.is_available():
        return workers.IN_NUMPY.filter_of(source)
    context.start()
    return GpuFilter.of(source).filtered


def roughness_levels(cubemap: Cubemap, sharp: GPUTexture | None = None) -> GPUTexture:
    """An atlas that runs from `cubemap` itself, whose size is a power of two, to its irradiance."""
    gpu_filter = GpuFilter.of(ggx.FilterSource.of(cubemap), effort=1)
    return gpu_filter.levels(sharp or sharp_level(cubemap))


def sharp_level(cubemap: Cubemap) -> GPUTexture:
    """The first row of `roughness_levels`, which is all that a polished surface looks into."""
    return _atlas([cubemap.faces])


def read_row(row: GPUTexture) -> Cubemap:
    """The faces in an atlas of one level."""
    pitch = row.height
    bordered = device.read_texture(row).reshape(pitch, 6, pitch, 4).swapaxes(0, 1)
    return Cubemap(bordered[:, 1:-1, 1:-1, :3].copy())


class GpuFilter:
    """Filters the sky whose mip chain is the atlas `pyramid`, with `suns` as a table's texels."""

    def __init__(self, pyramid: GPUTexture, suns: Floats, effort: int) -> None:
        self._pyramid, self._effort = pyramid, effort
        self._suns, self._sun_count = device.table(suns), len(suns)

    @classmethod
    def of(cls, source: ggx.FilterSource, effort: int = ggx.FULL_EFFORT) -> "GpuFilter":
        suns = np.zeros((len(source.sun_directions), 2, 4), np.float32)
        suns[:, 0, :3], suns[:, 1, :3] = source.sun_directions, source.sun_powers
        return cls(_atlas(source.pyramid), suns, effort)

    @classmethod
    def of_row(cls, row: GPUTexture) -> "GpuFilter":
        """Reads nothing back, and so cannot lift suns out: they blur into coarser patches."""
        sizes = [(row.height - 2) >> level for level in range((row.height - 2).bit_length())]
        made = cls(_atlas_beginning_with(row, sizes), np.zeros((0, 2, 4), np.float32), effort=1)
        # No texture can be read and drawn into at once.
        spare, top = _atlas_beginning_with(row, sizes), row.height
        for above, size in enumerate(sizes[1:]):
            straight = ggx.Lobe(1, np.array([(0, 0, 1, above)], np.float32), 1)
            made._draw_row(spare, top, size, straight)
            device.copy(spare, made._pyramid)
            top += size + 2
        return made

    def levels(self, sharp: GPUTexture) -> GPUTexture:
        """An atlas of every roughness, whose first row is `sharp`."""
        largest = sharp.height - 2
        sizes = [max(largest >> level, SMALLEST_LEVEL) for level in range(ROUGHEST_LEVEL + 1)]
        atlas, top = _atlas_beginning_with(sharp, sizes), sharp.height
        for level, size in enumerate(sizes[1:], start=1):
            self._draw_row(atlas, top, size, self._lobe(level / ROUGHEST_LEVEL))
            top += size + 2
        return atlas

    def filtered(self, roughness: float, size: int) -> Cubemap:
        row = device.empty_texture((6 * (size + 2), size + 2), "RGBA32F")
        self._draw_row(row, 0, size, self._lobe(roughness))
        return read_row(row)

    def _lobe(self, roughness: float) -> ggx.Lobe:
        return ggx.Lobe.of(roughness, self._pyramid.width // 6 - 2, self._effort)

    def _draw_row(self, atlas: GPUTexture, top: int, size: int, lobe: ggx.Lobe) -> None:
        taps, counts = device.table(lobe.taps), (len(lobe.taps), self._sun_count)
        prefilter = _PREFILTER.use(pyramid=self._pyramid, taps=taps, suns=self._suns)
        prefilter.use(counts=counts, lobe=(lobe.alpha_squared, lobe.integral), row=(top, size))
        # This can happen in the middle of a pass, which asks for the levels when it needs them.
        with device.state_kept():
            row = 0, top, 6 * (size + 2), size + 2
            device.fill(prefilter, fetches=2 * sum(counts), into=atlas, area=row)


def _atlas_beginning_with(row: GPUTexture, sizes: Sequence[int]) -> GPUTexture:
    atlas = device.empty_texture((row.width, sum(size + 2 for size in sizes)), "RGBA16F")
    with device.state_kept():
        device.clear(atlas)
        device.paste(row, atlas)
    return atlas


def _atlas(levels: Sequence[Floats]) -> GPUTexture:
    pitches = [faces.shape[1] + 2 for faces in levels]
    pixels = np.zeros((sum(pitches), 6 * pitches[0], 4), np.float32)
    for faces, pitch, bottom in zip(levels, pitches, np.cumsum(pitches), strict=True):
        row = np.concatenate(with_borders(faces), axis=1)
        pixels[bottom - pitch : bottom, : 6 * pitch, :3] = row.clip(0, HALF_MAX)
    return device.texture(pixels, "RGBA16F")
