"""PowerVR textures of versions 2 and 3, as far as they are plain or BC."""

from . import encodings
from .stored import Buffer, StoredTexture, fields, picture_count, take, unsupported

MAGIC = b"PVR\x03"
LEGACY_MAGIC = b"PVR!"

_ORIENTATION, _MOST_METADATA = 3, 64
_BLOCKS = {7: 71, 9: 74, 11: 77, 14: 95, 15: 98}  # to DXGI
_UNREAD = {range(6): "PVRTC", range(6, 7): "ETC1", range(22, 27): "ETC2", range(27, 51): "ASTC"}
# By the channels' names and their bits.
_PLAIN = {
    b"rgba\x08\x08\x08\x08": encodings.RGBA8,
    b"bgra\x08\x08\x08\x08": encodings.BGRA8,
    b"rgb\0\x08\x08\x08\0": encodings.RGB8,
    b"rgb\0\x05\x06\x05\0": encodings.B5G6R5,
    b"l\0\0\0\x08\0\0\0": encodings.L8,
}
_FLOATS = {
    b"rgba\x10\x10\x10\x10": encodings.RGBA16F,
    b"rgb\0\x10\x10\x10\0": encodings.RGB16F,
    b"rgba\x20\x20\x20\x20": encodings.RGBA32F,
    b"rgb\0\x20\x20\x20\0": encodings.RGB32F,
    b"bgr\0\x0a\x0b\x0b\0": encodings.R11G11B10,
}
_FLOAT_TYPES = (12, 13)
_LEGACY = {
    0x12: encodings.RGBA8,
    0x13: encodings.B5G6R5,
    0x15: encodings.RGB8,
    0x16: encodings.L8,
    0x1A: encodings.BGRA8,
}
_LEGACY_UNREAD = {0x18: "PVRTC", 0x19: "PVRTC", 0x36: "ETC1"}
_LEGACY_TWIDDLED, _LEGACY_CUBE, _LEGACY_FLIPPED = 0x200, 0x1000, 0x10000


def read(data: Buffer) -> StoredTexture:
    code, _, kind, height, width, depth, layers, faces, _, extra = fields(data, 8, "<Q9I")
    encoding = (_FLOATS if kind in _FLOAT_TYPES else _PLAIN).get(bytes(data[8:16]))
    encoding = encoding or encodings.BY_DXGI.get(_BLOCKS.get(code, 0))
    if encoding is None:
        names = (name for codes, name in _UNREAD.items() if code in codes)
        raise unsupported(next(names, f"PVR {code:#x}"))
    count = picture_count(faces, layers, width, height, depth)
    length = encoding.length(width, height)
    pictures = [take(data, 52 + extra + face * length, length) for face in range(count)]
    is_bottom_up = _is_bottom_up(take(data, 52, extra))
    return StoredTexture("PVR", encoding, width, height, pictures, is_bottom_up=is_bottom_up)


def _is_bottom_up(metadata: Buffer) -> bool:
    position = 0
    for _ in range(_MOST_METADATA):
        if position + 15 > len(metadata):
            break
        key, length, _, upward = fields(metadata, position + 4, "<2I2B")
        if key == _ORIENTATION:
            return bool(upward)
        position += 12 + length
    return False


def read_legacy(data: Buffer) -> StoredTexture:
    """Each face is followed by its own smaller levels."""
    start, height, width, further_levels, flags = fields(data, 0, "<5I")
    encoding = _LEGACY.get(flags & 0xFF)
    if encoding is None or flags & _LEGACY_TWIDDLED:
        raise unsupported(_LEGACY_UNREAD.get(flags & 0xFF, f"PVR {flags:#x}"))
    count = picture_count(6 if flags & _LEGACY_CUBE else 1, 1, width, height, 1)
    lengths = encoding.level_lengths(width, height, min(further_levels, 31) + 1)
    pictures = [take(data, start + face * sum(lengths), lengths[0]) for face in range(count)]
    is_bottom_up = bool(flags & _LEGACY_FLIPPED)
    return StoredTexture("PVR", encoding, width, height, pictures, is_bottom_up=is_bottom_up)
