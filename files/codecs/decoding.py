"""From the bytes of any file that can hold a sky to its pictures."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...cubemap import CubemapError, containers
from ...cubemap.arrays import Floats, Pixels
from ...cubemap.color import RGBM, as_linear, linear_to_srgb, make_finite, srgb_to_linear
from ...cubemap.color_spaces import SRGB, ColorSpace
from ...cubemap.containers import dds, encodings, env, plain_pictures, radiance
from ...cubemap.containers.blocks import uastc_hdr
from ...cubemap.containers.gain_maps import GainCurve
from ...cubemap.containers.metadata import Metadata, metadata_of
from ...cubemap.containers.orientation import UPRIGHT
from ...cubemap.containers.picture_headers import FileData, what_it_is
from ...cubemap.containers.stored import Buffer, StoredTexture
from ...cubemap.filtering.resample import stretched
from .pictures import UnreadablePictureError, read_by_blender, read_pixels

_TEXTURE_SUFFIXES = (".dds", ".ktx", ".ktx2", ".vtf", ".pvr")


class Picture(NamedTuple):
    colours: Pixels
    # Bytes beside bytes, and else floats. What it means is decided for the whole sky.
    fourth: NDArray | None = None


@dataclass(frozen=True)
class Decoded:
    # One picture or six faces.
    pictures: Sequence[Picture | None]
    is_8bit: bool
    findings: tuple[str, ...] = ()
    metadata: Metadata = field(default_factory=Metadata)
    texture: StoredTexture | None = None
    # From a face's UV to the picture's, where a Source material has placed it.
    uv_transform: Floats | None = None
    # The bytes of a picture in another colour space, in which a gain map has to be applied.
    unconverted: Pixels | None = None

    @property
    def first(self) -> Picture:
        return next(picture for picture in self.pictures if picture)

    def with_gain(
        self, gain: Pixels, curve: GainCurve, finding: str, own_space: ColorSpace | None = None
    ) -> "Decoded":
        """Returns the picture brightened by a gain picture, in the primaries that it is for."""
        colours, fourth = self.first
        base_space = self.metadata.color_space or SRGB
        space = base_space if curve.is_in_base_colours else own_space or SRGB
        light = as_linear(colours)
        if self.unconverted is not None:
            light = base_space.decoded(self.unconverted)
        if space is not base_space:
            light = light @ np.linalg.solve(space.to_rec709, base_space.to_rec709).T
        stored = gain / np.float32(255) if gain.dtype == np.uint8 else linear_to_srgb(gain)
        light = curve.applied(light, stretched(stored, *colours.shape[:2]))
        if space is not SRGB:
            light = (light @ space.to_rec709.T).clip(0)
        light = light.astype(np.float32, copy=False)
        findings = (*self.findings, finding)
        return replace(self, pictures=[Picture(light, fourth)], is_8bit=False, findings=findings)


def decode(data: FileData, path: Path | None, suffix: str, one_of: int = 1) -> Decoded:
    """The content decides the kind. `path` is where `data` lies, if in a file of its own."""
    start = bytes(data[:64])
    is_misnamed = start.startswith((b"\x89P", b"\xff\xd8")) or what_it_is(start)
    if containers.reader_for(start) or (suffix in _TEXTURE_SUFFIXES and not is_misnamed):
        return _texture(containers.read(data[:]))
    if start.startswith(env.MAGIC):
        faces = [_env_face(picture) for picture in env.sharp_pictures(data[:])]
        return Decoded(faces, False, ("Babylon.js environment",))
    if read := plain_pictures.reader_for(start, suffix):
        colours = read(data[:])
        return Decoded([Picture(colours)], is_8bit=colours.dtype == np.uint8)
    if start.startswith(radiance.MAGIC):
        return _radiance(data, path, one_of)
    try:
        return _picture(data, path, suffix, one_of)
    except UnreadablePictureError as error:
        if kind := what_it_is(start):
            raise CubemapError(kind) from error
        raise


def _radiance(data: FileData, path: Path | None, one_of: int) -> Decoded:
    header = radiance.read_header(data)
    if not header.is_standard:
        data, path = radiance.standardised(data), None
    stored, _ = read_pixels(data, path, ".hdr", one_of, as_stored=True)
    unusual = () if header.is_standard or header.findings else ("with an unusual header",)
    return Decoded([Picture(header.applied(stored))], False, (*header.findings, *unusual))


def _picture(data: FileData, path: Path | None, suffix: str, one_of: int) -> Decoded:
    metadata, findings = metadata_of(data), []
    space, upright = metadata.color_space, metadata.orientation.upright
    as_stored = bool(space and space.curves is None)
    colours, fourth = read_pixels(data, path, suffix, one_of, as_stored)
    is_8bit = colours.dtype == np.uint8
    if path is None and metadata.is_encoded and not is_8bit:
        colours = srgb_to_linear(colours)
    if windows := metadata.windows:
        colours = windows.displayed(colours)
        fourth = None if fourth is None else windows.displayed(fourth)
        findings.append("placed in its display window")
    unconverted = upright(colours) if space and is_8bit else None
    if space:
        colours = space.converted(colours)
        findings.append("converted from its own colour space")
    if metadata.orientation != UPRIGHT:
        findings.append("turned upright, as its EXIF orientation says")
    if metadata.exr_layers:
        findings.append("multilayer")
    picture = Picture(upright(colours), None if fourth is None else upright(fourth))
    file = Decoded([picture], is_8bit, tuple(findings), metadata, unconverted=unconverted)
    if gain_map := metadata.gain_map:
        gain = upright(read_pixels(gain_map.jpeg, None)[0])
        finding = "UltraHDR, with its gain map"
        return file.with_gain(gain, gain_map.curve, finding, gain_map.color_space)
    return file


def _env_face(file: Buffer) -> Picture:
    colours, fourth = read_pixels(bytes(file), None, one_of=6)
    if colours.dtype != np.uint8 or colours.shape[0] != colours.shape[1]:
        raise CubemapError("A face of this .env file is not a square of bytes")
    return Picture(unpacked(Picture(colours, fourth), "rgbd")[::-1])


def unpacked(picture: Picture, rgbm: str) -> Pixels:
    """The light in bytes of RGBM or RGBD."""
    colours, fourth = picture
    scale = np.full(colours.shape[:2], 255, np.uint8) if fourth is None else fourth
    return RGBM[rgbm](np.dstack([colours, scale]))


def _texture(stored: StoredTexture) -> Decoded:
    pictures = [None if data is None else _texels(stored, data) for data in stored.pictures]
    is_8bit = all(picture.colours.dtype == np.uint8 for picture in pictures if picture)
    metadata = Metadata(has_opacity=True if stored.container == "KTX2" else None)
    finding = f"{stored.container}, {stored.encoding.name}"
    return Decoded(pictures, is_8bit, (finding,), metadata, stored)


def _texels(stored: StoredTexture, data: Buffer) -> Picture:
    if stored.encoding.decode:
        texels = stored.encoding.decode(data).reshape(stored.height, stored.width, -1)
        if texels.dtype != np.uint8:
            make_finite(texels := texels.astype(np.float32))
        colours, fourth = texels[..., :3], texels[..., 3] if texels.shape[2] > 3 else None
    elif stored.encoding is encodings.UASTC_HDR:
        colours, fourth = uastc_hdr.decode(data, stored.width, stored.height), None
    else:
        colours, fourth = _blocks(stored.encoding, stored.width, stored.height, data)
    if colours.dtype == np.uint8 and not stored.is_srgb:
        colours = colours / np.float32(255)
    rows = np.s_[:: -1 if stored.is_bottom_up else 1]
    return Picture(colours[rows], None if fourth is None else fourth[rows])


def _blocks(encoding: encodings.Encoding, width: int, height: int, data: Buffer) -> Picture:
    """Has Blender decode one face, wrapped as a flat DDS of whole blocks."""
    dxgi = 0 if encoding.four_cc else encoding.dxgi[0]
    header = dds.header(encoding, dxgi, width + -width % 4, height + -height % 4, 1, is_cube=False)
    colours, fourth = read_by_blender(header + data)
    return Picture(colours[:height, :width], None if fourth is None else fourth[:height, :width])
