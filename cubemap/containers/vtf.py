"""Valve Texture Format. The levels run from the smallest, and each holds its frames and faces."""

import struct

from numpy.typing import NDArray

from ..errors import CubemapError
from . import encodings
from .stored import Buffer, StoredTexture, fields, picture_count, take, unsupported

MAGIC = b"VTF\0"

BGR888, RGBA16F = 3, 24
_ENCODINGS = {
    0: encodings.RGBA8,
    1: encodings.ABGR8,
    2: encodings.RGB8,
    BGR888: encodings.BGR8,
    5: encodings.L8,
    12: encodings.BGRA8,
    13: encodings.BC1,
    14: encodings.BC2,
    15: encodings.BC3,
    16: encodings.BGRX8,
    17: encodings.B5G6R5,
    20: encodings.BC1,
    RGBA16F: encodings.RGBA16F,
    29: encodings.RGBA32F,
}
# Clamped both ways, without mips and without a level of detail.
_SKY_FLAGS, _CUBE = 0x30C, 0x4000
_PICTURE_RESOURCE, _MOST_RESOURCES = 0x30, 32
_NO_SPHERE_MAP = 0xFFFF


def read(data: Buffer) -> StoredTexture:
    major, minor, start, width, height, flags, frames, first_frame = fields(data, 4, "<3I2HI2H")
    code, levels, thumbnail, *thumbnail_size = fields(data, 52, "<iBi2B")
    if major != 7 or minor > 5:
        raise CubemapError(f"VTF {major}.{minor} cannot be read, only 7.0 to 7.5")
    if (encoding := _ENCODINGS.get(code)) is None:
        raise unsupported(f"VTF {code}")
    (depth,) = fields(data, 63, "<H") if minor >= 2 else (1,)
    count = picture_count(6 if flags & _CUBE else 1, 1, width, height, depth)
    if minor >= 3:
        (resources,) = fields(data, 68, "<I")
        entries = (fields(data, 80 + 8 * n, "<2I") for n in range(min(resources, _MOST_RESOURCES)))
        start = next((place for kind, place in entries if kind == _PICTURE_RESOURCE), len(data))
    elif thumbnail >= 0:
        start += encodings.BC1.length(*thumbnail_size)
    # Up to 7.4 a seventh face follows, for cards that had no cube maps.
    stored = 7 if count == 6 and 0 < minor < 5 and first_frame != _NO_SPHERE_MAP else count
    start += max(frames, 1) * stored * sum(encoding.level_lengths(width, height, levels)[1:])
    length = encoding.length(width, height)
    pictures = [take(data, start + face * length, length) for face in range(count)]
    return StoredTexture("VTF", encoding, width, height, pictures)


def face_bytes(texels: NDArray, code: int) -> bytes:
    """Version 7.2, with one level and no thumbnail."""
    size, reflectivity = len(texels), (0.5, 0.5, 0.5)
    picture = size, size, _SKY_FLAGS, 1, 0, *reflectivity, 1
    start = struct.pack("<4s3I2HI2H4x3f4xf", MAGIC, 7, 2, 80, *picture)
    return start + struct.pack("<iBi2BH15x", code, 1, -1, 0, 0, 1) + texels.tobytes()
