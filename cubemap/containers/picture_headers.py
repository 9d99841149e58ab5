"""What a picture file says of itself, read without decoding it.

Blender tells a picture's size only after it has allocated it, and takes some truncated files for
whole ones.
"""

import re
import struct
from collections.abc import Callable
from mmap import mmap

from ..errors import CubemapError

FileData = bytes | mmap

_JPEG_FRAMES = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_RADIANCE_RESOLUTION = re.compile(rb"\n([-+])([XY]) +(\d{1,12}) +([-+])([XY]) +(\d{1,12})[ \r]*\n")


def stated_size(data: FileData, suffix: str) -> tuple[int, int] | None:
    """The width and height that a file's header gives, or None for an unknown format."""
    readers: dict[bytes, Callable[[FileData], tuple[int, int] | None]] = {
        b"\x89PNG": _png,
        b"\xff\xd8": _jpeg,
        b"#?": _radiance,
        b"v/1\x01": _exr,
        b"II*\0": _tiff,
        b"MM\0*": _tiff,
        b"BM": _bmp,
        b"RIFF": _webp,
    }
    known = (reader for magic, reader in readers.items() if data[: len(magic)] == magic)
    reader = next(known, _targa if suffix == ".tga" else None)
    if data[4:8] == b"ftyp":
        reader = _avif
    try:
        return reader(data) if reader else None
    except struct.error as error:
        raise _truncated() from error


def _truncated() -> CubemapError:
    return CubemapError("The file is truncated")


def _png(data: FileData) -> tuple[int, int]:
    if data.rfind(b"IEND") < 0:
        raise _truncated()
    return struct.unpack_from(">2I", data, 16)


def _jpeg(data: FileData) -> tuple[int, int]:
    position = 2
    while True:
        marker, length = struct.unpack_from(">xBH", data, position)
        if marker in _JPEG_FRAMES:
            break
        position += 1 if marker == 0xFF else 2 + length
    if data.rfind(b"\xff\xd9", data.find(b"\xff\xda", position)) < 0:
        raise _truncated()
    height, width = struct.unpack_from(">2H", data, position + 5)
    return width, height


def radiance_resolution(data: FileData) -> re.Match[bytes]:
    """Finds the line that ends a Radiance header: a sign, an axis and a count, twice."""
    found = _RADIANCE_RESOLUTION.search(data[: 1 << 16])
    if found is None or found[2] == found[5]:
        raise CubemapError("The Radiance header is damaged or cut short")
    return found


def _radiance(data: FileData) -> tuple[int, int]:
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
        raise _truncated()
    return last[256], last[257]


def _webp(data: FileData) -> tuple[int, int]:
    length, kind = struct.unpack_from("<4xI4x4s", data)
    if length + 8 > len(data):
        raise _truncated()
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
        raise _truncated()
    return width, height
