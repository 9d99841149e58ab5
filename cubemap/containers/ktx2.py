"""Khronos Texture, version 2. Each level holds its six faces, and may be compressed as a whole."""

import io
import zlib
from types import ModuleType

from ..errors import CubemapError
from . import encodings
from .stored import Buffer, StoredTexture, fields, picture_count, take, unsupported

MAGIC = b"\xabKTX 20\xbb\r\n\x1a\n"

WRITER = "Cubemap Studio 2"
# Its cubes for OpenGL are mirrored against the specification, and are read as they were meant.
_FIRST_WRITER = b"KTXwriter\0Cubemap Studio\0"

PLAIN, BASIS, ZSTANDARD, ZLIB = range(4)
LINEAR_TRANSFER, SRGB_TRANSFER = 1, 2
_UNREAD = {
    range(1): "Basis Universal",
    range(139, 141): "BC4",
    range(141, 143): "BC5",
    range(147, 157): "ETC2",
    range(157, 185): "ASTC",
    range(1000066000, 1000066014): "ASTC",
}


def read(data: Buffer) -> StoredTexture:
    vulkan, _, width, height, depth, layers, faces, _, scheme = fields(data, 12, "<9I")
    descriptor, descriptor_length, keys, keys_length = fields(data, 48, "<4I")
    start, stored_length = fields(data, 80, "<2Q")
    encoding = encodings.BY_VULKAN.get(vulkan)
    if encoding is None:
        names = (name for codes, name in _UNREAD.items() if vulkan in codes)
        raise unsupported(next(names, f"Vulkan {vulkan}"))
    count = picture_count(faces, layers, width, height, depth)
    length = encoding.length(width, height)
    level = memoryview(_inflated(take(data, start, stored_length), scheme, count * length))
    pictures = [take(level, face * length, length) for face in range(count)]
    transfer = take(data, descriptor + 14, 1)[0] if descriptor_length > 14 else SRGB_TRANSFER
    is_srgb = transfer != LINEAR_TRANSFER or vulkan in encoding.vulkan[1::2]
    pairs = bytes(take(data, keys, keys_length))
    flags = is_srgb, b"KTXorientation\0ru" in pairs, _FIRST_WRITER not in pairs
    return StoredTexture("KTX2", encoding, width, height, pictures, *flags)


def _inflated(data: Buffer, scheme: int, wanted: int) -> Buffer:
    """Decompresses at most `wanted` bytes, whatever the stream would grow to."""
    if scheme == PLAIN:
        return data
    if scheme == ZLIB:
        try:
            return zlib.decompressobj().decompress(data, wanted)
        except zlib.error as error:
            raise CubemapError("The zlib data is damaged") from error
    if scheme != ZSTANDARD:
        raise unsupported("Basis Universal" if scheme == BASIS else f"supercompression {scheme}")
    zstd, plain = zstandard(), io.BytesIO()
    try:
        stream = zstd.ZstdDecompressor().stream_reader(bytes(data))
        # In pieces, so that a header that lies costs no memory.
        while piece := stream.read(min(wanted - plain.tell(), 1 << 24)):
            plain.write(piece)
    except zstd.ZstdError as error:
        raise CubemapError("The Zstandard data is damaged") from error
    return plain.getbuffer()


def zstandard() -> ModuleType:
    try:
        import zstandard  # type: ignore[import-not-found]
    except ImportError as error:  # Blender's own builds bundle it; a distribution's may not.
        raise CubemapError("This Blender lacks the Python module zstandard") from error
    return zstandard
