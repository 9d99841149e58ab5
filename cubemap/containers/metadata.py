"""What a picture file says about its colours and its projection, which Blender passes over."""

import re
import struct
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import color_spaces
from ..arrays import Floats
from ..color_spaces import ColorSpace
from ..errors import CubemapError
from ..layouts.equirect import Crop
from ..limits import check_size
from . import exr
from .gain_maps import GainCurve
from .orientation import UPRIGHT, Orientation
from .picture_headers import EXR, JPEG, JPEG_SCAN, PNG, TIFF, WEBP, FileData, jpeg_segments

# Of a file's segments, chunks or attributes.
_MOST_PARTS = 512
_LONGEST_PART = 1 << 22
_MOST_PNG_CHUNKS = 1 << 18
# A number may be as small as it likes, but must fit a float.
_NUMBER = re.compile(rb"[-+]?\d{1,12}\.?\d*(?:[eE](?:-\d+|\+?0*\d))?")
_EXIF_START = b"Exif\0\0"
_CICP_PRIMARIES = {1: color_spaces.REC709, 9: color_spaces.REC2020, 12: color_spaces.DISPLAY_P3}
_CICP_SRGB_CURVES = (1, 13)
_ISO_GAIN_MAP = b"urn:iso:std:iso:ts:21496:-1\0"
_OTHER_GAIN_MAPS = (_ISO_GAIN_MAP, b"HDRGainMapVersion", b"hdrgm:Version")
_TIFF_ORIENTATION, _TIFF_EXTRA_SAMPLES, _TIFF_XMP, _TIFF_ICC = 274, 338, 700, 34675
_TIFF_SAMPLE_FORMAT, _TIFF_FLOAT = 339, 3


class GainMap(NamedTuple):
    """UltraHDR's second picture."""

    jpeg: bytes
    curve: GainCurve
    color_space: ColorSpace | None


class Windows(NamedTuple):
    """Where an EXR's stored pixels lie in its picture, as the left, top, right and bottom ones."""

    data: tuple[int, ...]
    display: tuple[int, ...]

    def displayed(self, stored: NDArray) -> NDArray:
        """Cuts any overscan off, and fills in what is not stored."""
        left, top, right, bottom = self.display
        check_size(right - left + 1, bottom - top + 1)
        picture = np.zeros((bottom - top + 1, right - left + 1, *stored.shape[2:]), stored.dtype)
        x, y = self.data[0] - left, self.data[1] - top
        place = picture[max(y, 0) :, max(x, 0) :]
        part = stored[max(-y, 0) :, max(-x, 0) :][: len(place), : place.shape[1]]
        place[: len(part), : part.shape[1]] = part
        return picture


@dataclass
class Metadata:
    # None where the colours are sRGB, or linear Rec.709.
    color_space: ColorSpace | None = None
    crop: Crop | None = None
    gain_map: GainMap | None = None
    orientation: Orientation = UPRIGHT
    is_exr_cube: bool = False
    # None where they are the same.
    windows: Windows | None = None
    # The view layers of a multilayer EXR that hold a finished picture.
    exr_layers: Sequence[str] = ()
    # Whether a fourth channel is opacity. None where the format leaves that open.
    has_opacity: bool | None = None
    is_premultiplied: bool = False
    # Whether it holds whole numbers on a curve, though they may have 16 bits.
    is_encoded: bool = False
    warnings: list[str] = field(default_factory=list)

    def take_profile(self, profile: bytes) -> None:
        space = None
        with suppress(CubemapError):
            space = color_spaces.of_icc_profile(profile)
        if space:
            self.take_color_space(space)
        elif profile[16:20] != b"GRAY" and b"sRGB" not in profile.replace(b"\0", b""):
            self.warnings.append("Its colour profile cannot be read, so it was taken for sRGB")

    def take_color_space(self, space: ColorSpace) -> None:
        self.color_space = None if space.is_ours else space

    def take_exif(self, exif: bytes) -> None:
        tagged = Metadata()
        with suppress(struct.error):
            _tiff(exif.removeprefix(_EXIF_START), tagged)
        self.orientation = tagged.orientation

    def take_xmp(self, xmp: bytes) -> None:
        def pixels(*names: str) -> Floats:
            return np.array([_numbers(xmp, f"GPano:{name}Pixels", np.nan)[0] for name in names])

        corner = pixels("CroppedAreaLeft", "CroppedAreaTop")
        size = pixels("CroppedAreaImageWidth", "CroppedAreaImageHeight")
        whole = pixels("FullPanoWidth", "FullPanoHeight")
        if ((corner >= 0) & (corner < 1e9) & (size >= 1) & (size < 1e9) & (size <= whole)).all():
            self.crop = Crop(*(corner / whole).tolist(), *(size / whole).tolist())


def metadata_of(data: FileData) -> Metadata:
    """What is damaged is passed over, since the decoder will say so."""
    found = Metadata(is_encoded=data[4:8] == b"ftyp")
    for magic, reader in {JPEG: _jpeg, PNG: _png, WEBP: _webp, EXR: _exr, TIFF: _tiff}.items():
        if re.match(magic, data[:4]):
            with suppress(struct.error, zlib.error):
                reader(data, found)
    return found


def _numbers(xmp: bytes, name: str, default: float) -> Floats:
    """Of an attribute, an element, or an element that holds a list."""
    key = re.escape(name.encode())
    attribute = re.search(key + rb"""\s*=\s*["']([^"']{0,99})""", xmp)
    found = attribute or re.search(rb"(?s)<" + key + rb">(.{0,999}?)</" + key, xmp)
    text = re.sub(rb"<[^>]*>", b" ", found[1]) if found else b""
    numbers = list(map(float, _NUMBER.findall(text)))
    return np.array(numbers if len(numbers) in (1, 3) else [default], np.float32)


def _jpeg_contents(data: FileData, position: int) -> list[bytes]:
    """Returns what the segments before the pixels hold, in the picture at `position`."""
    segments = islice(jpeg_segments(data, position), _MOST_PARTS)
    return [data[start + 4 : end] for marker, start, end in segments if marker != JPEG_SCAN]


def _jpeg(data: FileData, found: Metadata) -> None:
    segments = _jpeg_contents(data, 0)
    _take_jpeg_profile(segments, found)
    found.take_xmp(b"".join(segment for segment in segments if b"GPano" in segment))
    found.take_exif(next((segment for segment in segments if segment.startswith(_EXIF_START)), b""))
    with suppress(struct.error):
        found.gain_map = _gain_map(data)
    if found.gain_map is None and any(data.find(sign) >= 0 for sign in _OTHER_GAIN_MAPS):
        found.warnings.append("Its gain map is missing or of another kind, so nothing is above 1")


def _take_jpeg_profile(segments: Sequence[bytes], found: Metadata) -> None:
    if parts := sorted(part[12:] for part in segments if part.startswith(b"ICC_PROFILE\0")):
        found.take_profile(b"".join(part[2:] for part in parts))


def _gain_map(data: FileData) -> GainMap | None:
    """Returns the second picture in a JPEG, if it has the numbers of ISO 21496-1 or UltraHDR."""
    mention = max(data.rfind(_ISO_GAIN_MAP), data.rfind(b"hdrgm:GainMapMax"), 0)
    if (start := data.rfind(b"\xff\xd8\xff", 0, mention)) <= 0:
        return None
    segments, own = _jpeg_contents(data, start), Metadata()
    _take_jpeg_profile(segments, own)
    text = b"".join(segments)
    if record := text.partition(_ISO_GAIN_MAP)[2]:
        curve = GainCurve.of_iso(record)
    elif b"hdrgm:GainMapMax" not in text or re.search(rb"BaseRenditionIsHDR\W{1,3}True", text):
        curve = None  # A picture without numbers is the EXIF thumbnail.
    else:
        curve = GainCurve.of(lambda name, default: _numbers(text, f"hdrgm:{name}", default))
    return GainMap(data[start:], curve, own.color_space) if curve else None


def _png(data: FileData, found: Metadata) -> None:
    found.has_opacity, found.is_encoded, position = True, True, 8
    for _ in range(_MOST_PNG_CHUNKS):
        length, kind = struct.unpack_from(">I4s", data, position)
        start, position = position + 8, position + 12 + length
        if kind == b"IDAT":  # EXIF may come after the pixels.
            continue
        body = data[start : start + min(length, _LONGEST_PART)]
        if kind == b"iCCP":
            deflated = body.partition(b"\0")[2][1:]
            found.take_profile(zlib.decompressobj().decompress(deflated, _LONGEST_PART))
        elif take := {b"eXIf": found.take_exif, b"iTXt": found.take_xmp}.get(kind):
            take(body)
        elif kind == b"cICP":
            primaries, curve = struct.unpack_from("2B", body)
            if primaries in _CICP_PRIMARIES and curve in _CICP_SRGB_CURVES:
                space = color_spaces.of_chromaticities(_CICP_PRIMARIES[primaries], True)
                found.take_color_space(space)
            else:
                found.warnings.append("Its colours are coded as for HDR video, and may be misread")


def _webp(data: FileData, found: Metadata) -> None:
    found.has_opacity, position = True, 12
    for _ in range(_MOST_PARTS):
        kind, length = struct.unpack_from("<4sI", data, position)
        takers = {b"ICCP": found.take_profile, b"XMP ": found.take_xmp, b"EXIF": found.take_exif}
        if take := takers.get(kind):
            take(data[position + 8 : position + 8 + min(length, _LONGEST_PART)])
        position += 8 + length + length % 2


def _exr(data: FileData, found: Metadata) -> None:
    found.has_opacity = found.is_premultiplied = True
    attributes = exr.attributes(data)
    found.is_exr_cube = attributes.get(b"envmap") == b"\1"
    stored, shown = (attributes.get(name, b"") for name in (b"dataWindow", b"displayWindow"))
    if stored != shown:
        found.windows = Windows(struct.unpack("<4i", stored), struct.unpack("<4i", shown))
    found.exr_layers = exr.combined_layers(data)
    if found.exr_layers[1:]:
        names = ", ".join(found.exr_layers[:8])
        found.warnings.append(f"It holds several layers, of which only the first was read: {names}")
    if numbers := attributes.get(b"chromaticities"):
        found.take_color_space(color_spaces.of_chromaticities(struct.unpack("<8f", numbers)))


def _tiff(data: FileData, found: Metadata) -> None:
    """Unity's skies have a fourth channel of no stated meaning, which is not opacity."""
    found.has_opacity, found.is_encoded = False, True
    order = "<" if data[:2] == b"II" else ">"
    (directory,) = struct.unpack_from(order + "I", data, 4)
    (entries,) = struct.unpack_from(order + "H", data, directory)
    for entry in range(directory + 2, directory + 2 + 12 * min(entries, _MOST_PARTS), 12):
        tag, _, count, start = struct.unpack_from(order + "2H2I", data, entry)
        (value,) = struct.unpack_from(order + "H", data, entry + 8)
        if tag == _TIFF_SAMPLE_FORMAT:
            (kind,) = struct.unpack_from(order + "H", data, start) if count > 2 else (value,)
            found.is_encoded = kind != _TIFF_FLOAT
        elif tag == _TIFF_ORIENTATION:
            found.orientation = Orientation.of_exif(value)
        elif tag == _TIFF_EXTRA_SAMPLES and count == 1:
            found.has_opacity, found.is_premultiplied = value in (1, 2), value == 1
        elif take := {_TIFF_ICC: found.take_profile, _TIFF_XMP: found.take_xmp}.get(tag):
            take(data[start : start + min(count, _LONGEST_PART)])
