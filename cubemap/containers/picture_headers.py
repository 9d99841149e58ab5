"""What a picture file says of itself, read without decoding it.

Blender tells a picture's size only after it has allocated it, and takes some truncated files for
whole ones.
"""

import re
import struct
from collections.abc import Iterator
from mmap import mmap

from ..errors import CubemapError

FileData = bytes | mmap

# How files start, as regular expressions.
PNG, JPEG, TIFF, BMP, WEBP = rb"\x89PNG", rb"\xff\xd8", rb"II\*\0|MM\0\*", rb"BM", rb"RIFF"
HDR, EXR = rb"#\?", rb"v/1\x01"

JPEG_SCAN = 0xDA
_JPEG_FRAMES = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_RADIANCE_RESOLUTION = re.compile(rb"\n([-+])([XY]) +(\d{1,12}) +([-+])([XY]) +(\d{1,12})[ \r]*\n")


def stated_size(data: FileData, suffix: str) -> tuple[int, int] | None:
    """The width and height that a file's header gives, or None for an unknown format."""
    readers = {PNG: _png, JPEG: _jpeg, HDR: _hdr, EXR: _exr, TIFF: _tiff, BMP: _bmp, WEBP: _webp}
    known = (reader for magic, reader in readers.items() if re.match(magic, data[:4]))
    reader = next(known, _targa if suffix == ".tga" else None)
    if data[4:8] == b"ftyp":
        reader = _avif
    try:
        return reader(data) if reader else None
    except (struct.error, EOFError) as error:
        raise CubemapError("The file is truncated") from error


def _png(data: FileData) -> tuple[int, int]:
    if data.rfind(b"IEND") < 0:
        raise EOFError
    return struct.unpack_from(">2I", data, 16)


def jpeg_segments(data: FileData, start: int = 0) -> Iterator[tuple[int, int, int]]:
    """Yields each segment's marker, start and end. The first scan takes the rest of the file."""
    position = start + 2
    while True:
        marker, length = struct.unpack_from(">xBH", data, position)
        if marker == 0xFF:  # Any number of these may pad a marker.
            position += 1
        elif marker == JPEG_SCAN:
            yield marker, position, len(data)
            return
        else:
            yield marker, position, position + 2 + length
            position += 2 + length


def _jpeg(data: FileData) -> tuple[int, int]:
    frames = (start for marker, start, _ in jpeg_segments(data) if marker in _JPEG_FRAMES)
    position = next(frames, len(data))
    if data.rfind(b"\xff\xd9", data.find(b"\xff\xda", position)) < 0:
        raise EOFError
    height, width = struct.unpack_from(">2H", data, position + 5)
    return width, height


def radiance_resolution(data: FileData) -> re.Match[bytes]:
    """Finds the line that ends a Radiance header: a sign, an axis and a count, twice."""
    found = _RADIANCE_RESOLUTION.search(data[: 1 << 16])
    if found is None or found[2] == found[5]:
        raise CubemapError("The Radiance header is damaged or cut short")
    return found


def _hdr(data: FileData) -> tuple[int, int]:
    found = radiance_resolution(data)
    return int(found[6]), int(found[3])


def _avif(data: FileData) -> tuple[int, int] | None:
    """Returns the largest of the sizes that its pictures state."""
    places = (found.end() + 4 for found in re.finditer(b"ispe", data[: 1 << 16]))
    sizes = [struct.unpack_from(">2I", data, place) for place in places]
    return max(sizes, key=lambda size: size[0] * size[1], default=None)


def _exr(data: FileData) -> tuple[int, int] | None:
    key = b"dataWindow\0box2i\0"
    if (position := data.find(key)) < 0:
        return None
    left, top, right, bottom = struct.unpack_from("<4i", data, position + len(key) + 4)
    return right - left + 1, bottom - top + 1


def _tiff(data: FileData) -> tuple[int, int]:
    order = "<" if data[:2] == b"II" else ">"
    (directory,) = struct.unpack_from(order + "I", data, 4)
    (entries,) = struct.unpack_from(order + "H", data, directory)
    # The last value of the width, the height, and the starts and lengths of strips and of tiles.
    last = dict.fromkeys([256, 257, 273, 279, 324, 325], 0)
    for entry in range(directory + 2, directory + 2 + 12 * entries, 12):
        tag, kind, count, elsewhere = struct.unpack_from(order + "2H2I", data, entry)
        code, width = ("H", 2) if kind == 3 else ("I", 4)
        start = entry + 8 if count * width <= 4 else elsewhere
        if tag in last and count:
            (last[tag],) = struct.unpack_from(order + code, data, start + (count - 1) * width)
    if max(last[273] + last[279], last[324] + last[325]) > len(data):
        raise EOFError
    return last[256], last[257]


def _webp(data: FileData) -> tuple[int, int]:
    length, kind = struct.unpack_from("<4xI4x4s", data)
    if length + 8 > len(data):
        raise EOFError
    if kind == b"VP8 ":
        width, height = struct.unpack_from("<2H", data, 26)
        return width & 0x3FFF, height & 0x3FFF
    start, bits = (21, 14) if kind == b"VP8L" else (24, 24)
    both = int.from_bytes(data[start : start + 6], "little")
    return both % (1 << bits) + 1, (both >> bits) % (1 << bits) + 1


def _bmp(data: FileData) -> tuple[int, int]:
    (header,) = struct.unpack_from("<I", data, 14)
    width, height = struct.unpack_from("<2H" if header == 12 else "<2i", data, 18)
    return width, abs(height)


def _targa(data: FileData) -> tuple[int, int]:
    kind, width, height, bits = struct.unpack_from("<2xB9x2HB", data)
    is_raw = kind < 8
    # A run of 128 pixels is the most that one packet holds.
    if len(data) < 18 + width * height * (bits // 8) // (1 if is_raw else 128):
        raise EOFError
    return width, height


# Files that people take for skies, which are sound but cannot be read as one.
_SAVE_AS = "save it as EXR, HDR or PNG"
_NO_DECODER = f"which this Blender cannot read; {_SAVE_AS}"
# By how the file starts. Some Blenders read a few of these, so ask once decoding has failed.
_KINDS = {
    rb"glTF|Kaydara FBX": "A 3D model, and no sky",
    rb"BLENDER": "A .blend file, and no sky; open it and use Sky from World",
    rb"\x28\xb5\x2f\xfd": "A compressed .blend file or archive, and no sky",
    rb"PK\x03\x04": "A zip inside a zip; unpack it first",
    rb"Rar!": "A RAR archive; unpack it first",
    rb"7z\xbc\xaf": "A 7z archive; unpack it first",
    rb"\x1f\x8b": "A gzip archive; unpack it first",
    rb"\x34\x12\xaa\x55": "A Valve package (VPK); unpack it first",
    rb"version https://git-lfs": "A pointer of Git LFS, and not the file itself; fetch that first",
    rb"(?i:\s*<(!doctype html|html))": "A web page, and not the picture in it; download that",
    rb"%PDF": "A PDF document, and no sky",
    rb".{4}\x0c\0..\x08\0\0\0": f"A compiled Source 2 resource, which cannot be read; {_SAVE_AS}",
    rb"\xc1\x83\x2a\x9e": "An Unreal asset, which cannot be read; export it from Unreal as HDR",
    rb"%YAML|UnityFS": "A Unity asset, which cannot be read; open its picture",
    rb"GST[2L]|GDST|RS[RC]C|\[gd_": "A Godot resource, which cannot be read; open its picture",
    rb"\xff\x0a|\0\0\0\x0cJXL ": f"A JPEG XL picture, {_NO_DECODER}",
    rb".{4}ftyp(avi[fs]|mif1.{4,20}avif)": f"An AVIF picture, {_NO_DECODER}",
    rb".{4}ftyp(hei|hev|mif1|msf1)": f"A HEIF picture, {_NO_DECODER}",
    rb".{4}ftyp|\x1a\x45\xdf\xa3|RIFF.{4}AVI": "A video, and no sky; save one frame as a picture",
    rb"II\xbc": f"A JPEG XR picture, which cannot be read; {_SAVE_AS}",
    rb"GIF8[79]a": f"A GIF picture, which cannot be read; {_SAVE_AS}",
    rb"qoif": f"A QOI picture, which cannot be read; {_SAVE_AS}",
    rb"gimp xcf": f"A GIMP document, which cannot be read; {_SAVE_AS}",
    rb"Hx\0": "A Crunch texture, which cannot be read; save it as DDS",
    rb"sB": "The encoding Basis Universal cannot be read; save it uncompressed or as BC",
    rb"\x13\xab\xa1\x5c": "The encoding ASTC cannot be read; save it uncompressed or as BC",
    rb"PKM ": "The encoding ETC cannot be read; save it uncompressed or as BC",
}


def what_it_is(start: bytes) -> str | None:
    """Returns a message that names the kind of file, from its first bytes."""
    return next((text for magic, text in _KINDS.items() if re.match(magic, start, re.DOTALL)), None)
