"""DirectDraw Surface. Each face is followed by its own smaller levels."""

import struct
from itertools import accumulate

from ..errors import CubemapError
from . import encodings
from .encodings import Encoding
from .stored import Buffer, StoredTexture, fields, picture_count, take, unsupported

MAGIC = b"DDS "

_HAS_FOUR_CC, _CUBE, _ALL_FACES, _VOLUME, _DX10_CUBE = 0x4, 0x200, 0xFC00, 0x200000, 0x4
_REQUIRED_FIELDS, _HAS_PITCH, _HAS_MIP_COUNT, _HAS_LINEAR_SIZE = 0x1007, 0x8, 0x20000, 0x80000
_TEXTURE, _COMPLEX, _MIPMAP = 0x1000, 0x8, 0x400000
# By the bits of a texel and the mask of red.
_MASKED = {
    (32, 0xFF): encodings.RGBA8,
    (32, 0xFF0000): encodings.BGRA8,
    (24, 0xFF): encodings.RGB8,
    (24, 0xFF0000): encodings.BGR8,
    (16, 0xF800): encodings.B5G6R5,
    (8, 0xFF): encodings.L8,
    (32, 0x3FF): encodings.RGB10,
    (32, 0x3FF00000): encodings.BGR10,
}
_UNREAD_DXGI = {range(79, 82): "BC4", range(82, 85): "BC5", range(133, 188): "ASTC"}


def read(data: Buffer) -> StoredTexture:
    """Reads the header leniently: writers are careless with its flags and a cube's depth."""
    height, width, _, depth, levels = fields(data, 12, "<5I")
    flags, _, bits, red_mask = fields(data, 80, "<4I")
    four_cc = bytes(take(data, 84, 4))
    (caps,) = fields(data, 112, "<I")
    is_cube, layers, start = bool(caps & (_CUBE | _ALL_FACES)), 1, 128
    if four_cc == b"DX10":
        dxgi, _, misc, layers, _ = fields(data, start, "<5I")
        is_cube, start = is_cube or bool(misc & _DX10_CUBE), 148
        encoding = encodings.BY_DXGI.get(dxgi)
        name = next((name for codes, name in _UNREAD_DXGI.items() if dxgi in codes), f"DXGI {dxgi}")
    elif flags & _HAS_FOUR_CC:
        encoding = encodings.BY_FOUR_CC.get(four_cc)
        name = four_cc.decode() if four_cc.isalnum() else f"D3D {int.from_bytes(four_cc, 'little')}"
    else:
        encoding, name = _MASKED.get((bits, red_mask)), f"of {bits} bits with red at {red_mask:#x}"
    if encoding is None:
        raise unsupported(name)
    present = [face for face in range(6) if (caps & _ALL_FACES or _ALL_FACES) >> 10 + face & 1]
    if len(present) < 5:
        raise CubemapError(f"The cube has only {len(present)} of its six faces")
    depth = depth if caps & _VOLUME and not is_cube else 1
    count = picture_count(6 if is_cube else 1, layers, width, height, depth)
    room = (len(data) - start) / min(count, len(present))
    stride = _stride(encoding, width, height, levels, room)
    length = encoding.length(width, height)
    pictures = [
        take(data, start + present.index(face) * stride, length) if face in present else None
        for face in range(count)
    ]
    return StoredTexture("DDS", encoding, width, height, pictures)


def _stride(encoding: Encoding, width: int, height: int, levels: int, room: float) -> int:
    """The bytes from face to face. A chain that fills the file beats the header's count."""
    chains = [*accumulate(encoding.level_lengths(width, height, max(width, height).bit_length()))]
    stated = chains[: max(levels, 1)][-1]
    # Too little room could be a truncation, unless it is right to the byte for six faces.
    return int(room) if room in chains else stated


def header(
    encoding: Encoding, dxgi: int, width: int, height: int, levels: int, is_cube: bool
) -> bytes:
    """The start of a DDS file. A `dxgi` of 0 gives the legacy header, which all readers know."""
    is_blocks = encoding.decode is None
    flags = _REQUIRED_FIELDS | (_HAS_LINEAR_SIZE if is_blocks else _HAS_PITCH)
    caps, faces = _TEXTURE, 0
    if levels > 1:
        flags, caps = flags | _HAS_MIP_COUNT, caps | _COMPLEX | _MIPMAP
    if is_cube:
        caps, faces = caps | _COMPLEX, _CUBE | _ALL_FACES
    pitch = encoding.length(width, height if is_blocks else 1)
    if dxgi or encoding.four_cc:
        pixels = struct.pack("<I4s20x", _HAS_FOUR_CC, b"DX10" if dxgi else encoding.four_cc[0])
    else:
        pixels = struct.pack("<7I", 0x41, 0, 32, 0xFF0000, 0xFF00, 0xFF, 0xFF000000)  # BGRA8
    start = struct.pack("<4s7I44xI", MAGIC, 124, flags, height, width, pitch, 0, levels, 32)
    extension = struct.pack("<5I", dxgi, 3, _DX10_CUBE if is_cube else 0, 1, 0) if dxgi else b""
    return start + pixels + struct.pack("<2I12x", caps, faces) + extension
