"""One writer for each format, which knows its files, its limits, its choices and its bytes."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...cubemap import Cubemap, CubemapError
from ...cubemap.arrays import Floats
from ...cubemap.color import HALF_MAX
from ...cubemap.containers import env, ktx2, ultra_hdr, vmt, vtf
from ...cubemap.containers.packing import PACKINGS, R11G11B10, Packing, PackingOptions
from ...cubemap.containers.writing import dds_bytes, ktx1_bytes, ktx2_bytes
from ...cubemap.filtering import harmonics, roughness
from ...cubemap.layouts import equirect
from ...cubemap.layouts.grids import EQUIRECT, FACES, GRIDS
from ...cubemap.layouts.projections import PROJECTIONS
from ..codecs.pictures import PICTURE_FORMATS, check_fits, picture_bytes, write_picture
from .options import suffixed
from .texture_files import TextureFiles
from .workers import Light, Workers

# For a kit that is not to outweigh its 8-bit source: JPEG's qualities to try, and PNG's effort.
_SPARING_QUALITIES = {"jpg": (95, 90, 85, 80, 70, 60), "png": (100,)}
_MOST_GROWTH = 1.8
_USUAL_BYTES = {"png": 2, "jpg": 0.5, "webp": 0.3, "ultrahdr": 0.45, "tga": 3, "hdr": 3.3}
_USUAL_BYTES |= {"exr": 14, "env": 2.2, "ktx": 5.3}


class Map(NamedTuple):
    """A cubemap to write, or one of its levels, with what some kinds of file take in its place."""

    cubemap: Cubemap
    # The opacity, in each channel. The cubemap is premultiplied by it.
    alpha: Cubemap | None = None
    # The colours for an 8-bit sky. Lighting never takes them.
    shown: Cubemap | None = None
    # The target's panorama, where that is sharper than one made from the cube.
    panorama: Floats | None = None
    # What it lights with, if that is not what it shows.
    light: Cubemap | None = None


class Writer:
    """What all formats have in common. By default a format is one file that holds a float cube."""

    is_container = True
    needs_power_of_two = False
    # The encodings that a user can choose from.
    encodings: Sequence[str] = ()
    # Whether an engine may load one of them and not another.
    states_encoding = False
    # The format of its lighting maps, if it cannot hold them itself.
    lighting_format: str | None = None
    # The layout that it takes where the user names none.
    usual_layout: str | None = None

    def __init__(self, brightest: float = inf, holds_alpha: bool = False) -> None:
        """Takes what its files keep, unless an encoding decides that."""
        self._brightest, self._holds_alpha = brightest, holds_alpha

    def textures(self, output: TextureFiles) -> list[Path]:
        """Returns the files that a reader opens to get the sky."""
        return [output.single_path]

    def files(self, output: TextureFiles) -> list[Path]:
        """Returns all the files that `write_sky` makes."""
        return self.textures(output)

    def brightest(self, output: TextureFiles) -> float:
        """Returns the largest value that the files keep, which is 1 for 8 bits."""
        return self._brightest

    def has_8bit_sky(self, output: TextureFiles) -> bool:
        return self.brightest(output) == 1

    def holds_alpha(self, output: TextureFiles) -> bool:
        return self._holds_alpha

    def bytes_per_texel(self, output: TextureFiles) -> float:
        """Returns what a texel of a face takes, as a mean over Blender's own skies."""
        if self.encodings:
            return PACKINGS[output.encoding].encoding.length(4, 4) / 12
        is_compact = output.options.compact and self.is_container
        return _USUAL_BYTES[output.format] / (4 if is_compact else 1)

    def check(self, output: TextureFiles, size: int) -> None:
        """Raises if this Blender cannot write the files."""

    def write_sky(self, sky: Map, light: Light, output: TextureFiles) -> None:
        """Writes `sky`, which for 8 bits may be `light` after a view transform."""
        levels = [sky]
        while self.is_container and (half := sky.cubemap.size // 2):
            sky = Map(sky.cubemap.resized(half), sky.alpha and sky.alpha.resized(half))
            levels.append(sky)
        self.write_levels(levels, output, light.workers)

    def write_levels(self, levels: Sequence[Map], output: TextureFiles, workers: Workers) -> None:
        """Writes a cube with the given levels."""
        raise NotImplementedError


class _Pictures(Writer):
    """Ordinary pictures in any layout. They hold one level."""

    is_container = False

    def textures(self, output: TextureFiles) -> list[Path]:
        return output.face_paths if output.layout == FACES else [output.single_path]

    def check(self, output: TextureFiles, size: int) -> None:
        """A projection is checked when it is written."""
        if output.format in PICTURE_FORMATS:
            faces = max(GRIDS[output.layout].shape) if output.layout in GRIDS else 1
            check_fits(output.format, size * (4 if output.layout == EQUIRECT else faces))

    def write_levels(self, levels: Sequence[Map], output: TextureFiles, workers: Workers) -> None:
        (level,) = levels
        pictures = _laid_out(level, output)
        if level.alpha and self._holds_alpha:
            pairs = zip(pictures, _laid_out(Map(level.alpha), output), strict=True)
            pictures = [np.dstack([rgb, opacity[..., 0].clip(0, 1)]) for rgb, opacity in pairs]
        paths, limit = self.textures(output), _MOST_GROWTH * output.source_weight
        for quality in _SPARING_QUALITIES.get(output.format, [None]) if limit else [None]:
            for path, picture in zip(paths, pictures, strict=True):
                write_picture(path, picture, output.format, output.options.dither, quality)
            if sum(path.stat().st_size for path in paths) <= limit:
                break


class _UltraHdr(_Pictures):
    """Pictures whose light beyond 1 is in a gain map."""

    usual_layout = EQUIRECT

    def write_levels(self, levels: Sequence[Map], output: TextureFiles, workers: Workers) -> None:
        for path, picture in zip(self.textures(output), _laid_out(levels[0], output), strict=True):
            base, gains, stops = ultra_hdr.split(picture)
            # A step of the gain map is a larger error than one of the base.
            files = picture_bytes(base, "jpg", 90), picture_bytes(gains, "jpg", 98)
            path.write_bytes(ultra_hdr.file_bytes(*files, stops))


class _EncodedCube(Writer):
    """A container with a choice of encodings."""

    encodings = tuple(PACKINGS)
    states_encoding = True

    def brightest(self, output: TextureFiles) -> float:
        return PACKINGS[output.encoding].brightest

    def holds_alpha(self, output: TextureFiles) -> bool:
        return PACKINGS[output.encoding].opaque is not None


class _Dds(_EncodedCube):
    encodings = tuple(key for key in PACKINGS if key != "uastc-hdr")

    def check(self, output: TextureFiles, size: int) -> None:
        if output.encoding not in self.encodings:
            raise CubemapError(f"Only KTX2 files can hold {output.encoding}")

    def write_levels(self, levels: Sequence[Map], output: TextureFiles, workers: Workers) -> None:
        packing = PACKINGS[output.encoding]
        texels = _packed(levels, packing, output, workers)
        output.single_path.write_bytes(dds_bytes(texels, levels[0].cubemap.size, packing.encoding))


class _Ktx2(_EncodedCube):
    def check(self, output: TextureFiles, size: int) -> None:
        if output.options.zstandard:
            ktx2.zstandard()

    def write_levels(self, levels: Sequence[Map], output: TextureFiles, workers: Workers) -> None:
        packing, size = PACKINGS[output.encoding], levels[0].cubemap.size
        texels = _packed(levels, packing, output, workers)
        content = ktx2_bytes(texels, size, packing.encoding, output.options.zstandard)
        output.single_path.write_bytes(content)


class _FilamentKtx(Writer):
    def write_levels(self, levels: Sequence[Map], output: TextureFiles, workers: Workers) -> None:
        texels = _packed(levels, R11G11B10, output, workers)
        irradiance = harmonics.for_filament(levels[0].cubemap, output.target.frame)
        output.single_path.write_bytes(ktx1_bytes(texels, irradiance))


class _BabylonEnv(Writer):
    """Its levels are the specular chain, and not plain mips."""

    needs_power_of_two = True
    lighting_format = "dds"

    def write_sky(self, sky: Map, light: Light, output: TextureFiles) -> None:
        frame, is_compact = output.target.frame, output.options.compact
        chain = light.chain(roughness.chain(roughness.babylon, light.cubemap.size))
        kind = "webp" if is_compact else "png"
        # Loss in the small levels would save little, and would show in every rough surface.
        qualities = [92 if 4 * level.size >= chain[0].size >= 256 else 100 for level in chain]
        pictures = [
            picture_bytes(env.to_rgbd(face[::-1]), kind, quality if is_compact else None)
            for level, quality in zip(chain, qualities, strict=True)
            for face in level.in_frame(frame)
        ]
        irradiance = harmonics.for_babylon(Cubemap(chain[0].in_frame(frame)))
        output.single_path.write_bytes(env.file_bytes(chain[0].size, pictures, irradiance, kind))


class _SourceVtf(Writer):
    """Six 8-bit textures with a material each. A float sky gets six float textures too."""

    needs_power_of_two = True
    encodings = ("srgb8", "rgba16f")
    lighting_format = "hdr"

    def textures(self, output: TextureFiles) -> list[Path]:
        return output.face_paths

    def files(self, output: TextureFiles) -> list[Path]:
        materials = [path.with_suffix(".vmt") for path in output.face_paths]
        return [*output.face_paths, *self._float_textures(output), *materials]

    def brightest(self, output: TextureFiles) -> float:
        return 1 if PACKINGS[output.encoding].brightest == 1 else HALF_MAX

    def has_8bit_sky(self, output: TextureFiles) -> bool:
        return True

    def write_sky(self, sky: Map, light: Light, output: TextureFiles) -> None:
        frame, how = output.target.frame, PackingOptions(output.options.dither)
        paths, floats = output.face_paths, self._float_textures(output)
        faces = sky.cubemap.in_frame(frame)
        for path, hdr_path, colours in zip(paths, floats or paths, faces, strict=True):
            texels = PACKINGS["srgb8"].packed(colours, how)[..., 2::-1]
            path.write_bytes(vtf.face_bytes(texels, vtf.BGR888))
            path.with_suffix(".vmt").write_text(vmt.sky_text(path.stem, hdr_path.stem), "utf-8")
        for path, colours in zip(floats, light.cubemap.in_frame(frame), strict=False):
            path.write_bytes(vtf.face_bytes(PACKINGS["rgba16f"].packed(colours, how), vtf.RGBA16F))

    def _float_textures(self, output: TextureFiles) -> list[Path]:
        named = replace(output, name=suffixed(output.name, "hdr"))
        return named.face_paths if self.brightest(output) > 1 else []


WRITERS: dict[str, Writer] = {
    **{
        key: _Pictures(inf if row.is_float else 1, row.holds_alpha)
        for key, row in PICTURE_FORMATS.items()
    },
    "dds": _Dds(),
    "ktx2": _Ktx2(),
    "env": _BabylonEnv(env.BRIGHTEST),
    "vtf": _SourceVtf(),
    "ultrahdr": _UltraHdr(),
    "ktx": _FilamentKtx(R11G11B10.brightest),
}


def _packed(
    levels: Sequence[Map], packing: Packing, output: TextureFiles, workers: Workers
) -> list[NDArray]:
    frame = output.target.frame_in(output.format)
    how = PackingOptions(output.options.dither, workers.fit_lines)
    alphas = (level.alpha.in_frame(frame)[..., :1] if level.alpha else None for level in levels)
    pairs = zip(levels, alphas, strict=True)
    return [packing.packed(level.cubemap.in_frame(frame), how, alpha) for level, alpha in pairs]


def _laid_out(level: Map, output: TextureFiles) -> list[Floats]:
    layout, cubemap = output.layout, level.cubemap
    if level.panorama is not None:
        return [level.panorama]
    if layout == EQUIRECT:
        return [equirect.from_cubemap(cubemap, cubemap.size, output.target.heading)]
    if layout == FACES:
        return list(cubemap.in_frame(output.target.frame))
    if layout in PROJECTIONS:
        return [PROJECTIONS[layout].picture_of(cubemap, output.target.heading)]
    grid = GRIDS[layout]
    return [grid.pack(cubemap.in_frame(grid.frame or output.target.frame))]
