"""Cubes with their levels, as DDS, KTX 1 or KTX2. A level is six faces of packed texels."""

import math
import struct
from collections.abc import Sequence

from numpy.typing import NDArray

from . import dds, encodings, ktx1, ktx2
from .encodings import Encoding

# From the Khronos Data Format Specification.
_ALPHA, _LINEAR, _EXPONENT, _FLOAT, _SIGNED_FLOAT = 15, 0x10, 0x20, 0x80, 0xC0
_RGB_MODEL, _REC709_PRIMARIES = 1, 1
_BLOCK_MODELS = {encodings.BC6H: 133, encodings.BC7: 134, encodings.UASTC_HDR: 167}
_GL_RGB = 0x1907
_MINUS_ONE, _ONE = struct.unpack("<2I", struct.pack("<2f", -1, 1))

_ZSTANDARD_LEVEL = 9


def dds_bytes(levels: Sequence[NDArray], size: int, encoding: Encoding) -> bytes:
    if encoding is encodings.RGBA8:  # The one order that every importer takes is BGRA.
        levels = [level[..., [2, 1, 0, 3]] for level in levels]
    is_legacy = encoding.four_cc or encoding is encodings.RGBA8
    dxgi = 0 if is_legacy else encoding.dxgi[encoding is encodings.BC7]
    header = dds.header(encoding, dxgi, size, size, len(levels), is_cube=True)
    return header + b"".join(level[face].tobytes() for face in range(6) for level in levels)


def ktx1_bytes(levels: Sequence[NDArray], harmonics: str) -> bytes:
    """In R11G11B10F, with the key "sh"."""
    (internal,), size = encodings.R11G11B10.opengl, levels[0].shape[1]
    keys = _key_and_value("sh", harmonics)
    # Filament wants the internal format as the type too, and aborts on the specification's.
    kind = internal, 4, _GL_RGB, internal, _GL_RGB
    header = struct.pack("<13I", 0x04030201, *kind, size, size, 0, 0, 6, len(levels), len(keys))
    body = (struct.pack("<I", level[0].nbytes) + level.tobytes() for level in levels)
    return ktx1.MAGIC + header + keys + b"".join(body)


def _key_and_value(key: str, value: str) -> bytes:
    pair = f"{key}\0{value}\0".encode()
    return struct.pack("<I", len(pair)) + pair + bytes(-len(pair) % 4)


def ktx2_bytes(levels: Sequence[NDArray], size: int, encoding: Encoding, compress: bool) -> bytes:
    descriptor, keys = _descriptor(encoding), _key_and_value("KTXwriter", ktx2.WRITER)
    start = 80 + 24 * len(levels)
    body, index = bytearray(descriptor + keys), b""
    for level in reversed(levels):
        stored = level.tobytes()
        if compress:
            stored = ktx2.zstandard().ZstdCompressor(_ZSTANDARD_LEVEL).compress(stored)
        else:
            body += bytes(-(start + len(body)) % math.lcm(encoding.size, 4))
        index = struct.pack("<3Q", start + len(body), len(stored), level.nbytes) + index
        body += stored
    scheme = ktx2.ZSTANDARD if compress else ktx2.PLAIN
    shape = encoding.vulkan[-1], levels[0].itemsize, size, size, 0, 0, 6, len(levels), scheme
    sections = start, len(descriptor), start + len(descriptor), len(keys)
    return ktx2.MAGIC + struct.pack("<13I16x", *shape, *sections) + index + body


def _descriptor(encoding: Encoding) -> bytes:
    """KTX2's data format descriptor. A sample is a first bit, a length, a channel and a range."""
    is_srgb, bits = encoding in (encodings.RGBA8, encodings.BC7), 2 * encoding.size
    model, block_side = _BLOCK_MODELS.get(encoding, _RGB_MODEL), 1 if encoding.decode else 4
    if encoding in _BLOCK_MODELS:
        samples = [(0, 128, 0, 0, 0xFFFFFFFF) if is_srgb else (0, 128, _FLOAT, 0, _ONE)]
    elif encoding is encodings.RGB9E5:
        pairs = (((9 * c, 9, c, 0, 8448), (27, 5, c | _EXPONENT, 15, 31)) for c in range(3))
        samples = [sample for pair in pairs for sample in pair]
    elif is_srgb:
        samples = [(8 * n, 8, c, 0, 255) for n, c in enumerate((0, 1, 2, _ALPHA | _LINEAR))]
    else:
        channels = enumerate((0, 1, 2, _ALPHA))
        samples = [(bits * n, bits, c | _SIGNED_FLOAT, _MINUS_ONE, _ONE) for n, c in channels]
    block = 24 + 16 * len(samples)
    transfer = ktx2.SRGB_TRANSFER if is_srgb else ktx2.LINEAR_TRANSFER
    texels = model, _REC709_PRIMARIES, transfer, block_side - 1, block_side - 1, encoding.size
    return struct.pack("<2I2H3Bx2B2xB7x", 4 + block, 0, 2, block, *texels) + b"".join(
        struct.pack("<H2B4x2I", first, count - 1, channel, low, high)
        for first, count, channel, low, high in samples
    )
