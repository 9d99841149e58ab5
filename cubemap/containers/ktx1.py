"""Khronos Texture, version 1. Each level holds its six faces."""

import numpy as np

from . import encodings
from .stored import Buffer, StoredTexture, fields, picture_count, take, unsupported

MAGIC = b"\xabKTX 11\xbb\r\n\x1a\n"

_BYTE, _HALF, _FLOAT = 0x1401, 0x140B, 0x1406
_RGB, _RGBA, _BGR, _BGRA = 0x1907, 0x1908, 0x80E0, 0x80E1
# The data is as its format and type say; the internal format is only what the GPU should keep.
_BY_FORMAT_AND_TYPE = {
    (_RGBA, _BYTE): encodings.RGBA8,
    (_BGRA, _BYTE): encodings.BGRA8,
    (_RGB, _BYTE): encodings.RGB8,
    (_BGR, _BYTE): encodings.BGR8,
    (_RGBA, _HALF): encodings.RGBA16F,
    (_RGB, _HALF): encodings.RGB16F,
    (_RGBA, _FLOAT): encodings.RGBA32F,
    (_RGB, _FLOAT): encodings.RGB32F,
}
_UNREAD = {
    range(0x93B0, 0x93EA): "ASTC",
    range(0x9270, 0x927A): "ETC2",
    range(0x8D64, 0x8D65): "ETC1",
    range(0x8C00, 0x8C04): "PVRTC",
}


def read(data: Buffer) -> StoredTexture:
    order = "<" if take(data, 12, 4) == b"\x01\x02\x03\x04" else ">"
    header = fields(data, 16, order + "12I")
    kind, word, form, internal, _, width, height, depth, layers, faces, _, extra = header
    encoding = _BY_FORMAT_AND_TYPE.get((form, kind)) or encodings.BY_OPENGL.get(internal)
    if encoding is None:
        names = (name for codes, name in _UNREAD.items() if internal in codes)
        raise unsupported(next(names, f"OpenGL {internal:#x}"))
    count = picture_count(faces, layers, width, height, depth)
    (stated,) = fields(data, 64 + extra, order + "I")
    tight = encoding.length(width, height)
    row = encoding.length(width, 1)
    # Rows should be padded to four bytes, and the stated size be that of one face: not always so.
    is_padded = encoding.decode and stated not in (tight, tight * faces * max(layers, 1))
    length = (row + -row % 4) * height if is_padded else tight
    stride, pictures = length + -length % 4, []
    for face in range(count):
        texels = np.frombuffer(take(data, 68 + extra + face * stride, length), np.uint8)
        texels = texels.reshape(height, -1)[:, :row].ravel() if is_padded else texels
        if order == ">" and word in (2, 4) and encoding.size % word == 0 and encoding.decode:
            texels = texels.view(f"u{word}").byteswap().view(np.uint8)
        pictures.append(texels.data)
    is_bottom_up = b"S=r,T=u" in bytes(take(data, 64, extra))
    return StoredTexture("KTX 1", encoding, width, height, pictures, is_bottom_up=is_bottom_up)
