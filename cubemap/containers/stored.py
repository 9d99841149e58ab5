"""What the readers of containers share."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import CubemapError
from ..limits import check_size
from .encodings import Encoding

Buffer = bytes | memoryview


@dataclass(frozen=True)
class StoredTexture:
    """The largest level of a container, as the file has it."""

    container: str
    encoding: Encoding
    width: int
    height: int
    # One picture or six faces, still encoded, without padding. A cube may lack a face.
    pictures: Sequence[Buffer | None]
    # Files that say "linear" for 8 bits nearly always hold sRGB all the same. KTX2 means it.
    is_srgb: bool = True
    is_bottom_up: bool = False
    # Whether its cube is left-handed whatever the engine, as the KTX2 specification asks.
    follows_ktx2_axes: bool = False


def take(data: Buffer, start: int, length: int) -> Buffer:
    if start + length > len(data):
        sizes = f"{start + length} bytes needed, {len(data)} there"
        raise CubemapError(f"Truncated, or the header is wrong: {sizes}")
    return data[start : start + length]


def fields(data: Buffer, start: int, layout: str) -> tuple[int, ...]:
    """The integers of a `struct` layout."""
    return struct.unpack(layout, take(data, start, struct.calcsize(layout)))


def picture_count(faces: int, layers: int, width: int, height: int, depth: int) -> int:
    """Checks the header's shape. Some writers store a cube as an array of six."""
    if depth > 1:
        raise CubemapError("A volume texture is no sky")
    if faces not in (1, 6):
        raise CubemapError(f"The header gives {faces} faces")
    if faces == 6 and width != height:
        raise CubemapError(f"The header gives faces of {width} x {height}, which are not square")
    count = 6 if faces == 6 or (layers == 6 and width == height) else 1
    check_size(width, height, count)
    return count


def unsupported(name: str) -> CubemapError:
    return CubemapError(f"The encoding {name} cannot be read; save it uncompressed or as BC")
