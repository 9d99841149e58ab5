"""How texels are stored, with the number that each container has for it."""

import struct
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..color import r11g11b10_to_linear, srgb_to_linear

Decoder = Callable[[bytes | memoryview], NDArray]


@dataclass(frozen=True)
class Encoding:
    """One format of texels or of compressed blocks."""

    name: str
    # Of a texel, or of a block of 4 x 4.
    size: int
    # To a row a texel: bytes, or linear floats. None for blocks.
    decode: Decoder | None
    # Where there are several, the first is linear and the second sRGB.
    dxgi: tuple[int, ...] = ()
    vulkan: tuple[int, ...] = ()
    opengl: tuple[int, ...] = ()
    four_cc: tuple[bytes, ...] = ()

    def length(self, width: int, height: int) -> int:
        if self.decode is None:
            width, height = -(-width // 4), -(-height // 4)
        return width * height * self.size

    def level_lengths(self, width: int, height: int, count: int) -> list[int]:
        return [self.length(max(width >> mip, 1), max(height >> mip, 1)) for mip in range(count)]


def _channels(dtype: str, order: str) -> Decoder:
    wanted = [order.index(channel) for channel in "RGBA" if channel in order]
    return lambda data: np.frombuffer(data, dtype).reshape(-1, len(order))[:, wanted]


def _bit_fields(data: bytes | memoryview, *widths: int) -> NDArray:
    shifts = np.cumsum([0, *widths[:-1]]).astype(np.uint32)
    masks = np.array([(1 << width) - 1 for width in widths], np.uint32)
    return np.frombuffer(data, "<u4")[:, None] >> shifts & masks


def _rgb9e5(data: bytes | memoryview) -> Floats:
    parts = _bit_fields(data, 9, 9, 9, 5)
    return np.ldexp(parts[:, :3].astype(np.float32), parts[:, 3:].astype(np.int32) - 24)


def _unorm16(data: bytes | memoryview) -> Floats:
    return _channels("<u2", "RGBA")(data) / np.float32(65535)


def _b5g6r5(data: bytes | memoryview) -> NDArray:
    words, tops = np.frombuffer(data, "<u2")[:, None], np.array([31, 63, 31])
    return np.rint((words >> np.array([11, 5, 0]) & tops) * (255 / tops)).astype(np.uint8)


def _ten_bits(step: int) -> Decoder:
    return lambda data: srgb_to_linear(_bit_fields(data, 10, 10, 10)[:, ::step] / 1023)


# Direct3D 9's numbers, which stand in the place of four characters.
_D3D_UNORM16, _D3D_HALF, _D3D_FLOAT = (struct.pack("<I", code) for code in (36, 113, 116))
_BC1_OPENGL = 0x83F0, 0x8C4C, 0x83F1, 0x8C4D

RGBA8 = Encoding("RGBA8", 4, _channels("u1", "RGBA"), (28, 29, 27), (37, 43), (0x8058, 0x8C43))
BGRA8 = Encoding("BGRA8", 4, _channels("u1", "BGRA"), (87, 91, 90), (44, 50), (0x93A1,))
RGB8 = Encoding("RGB8", 3, _channels("u1", "RGB"), (), (23, 29), (0x8051, 0x8C41))
BGR8 = Encoding("BGR8", 3, _channels("u1", "BGR"), (), (30, 36))
BGRX8 = Encoding("BGRX8", 4, _channels("u1", "BGRX"), (88, 93))
ABGR8 = Encoding("ABGR8", 4, _channels("u1", "ABGR"))
L8 = Encoding("L8", 1, lambda data: np.frombuffer(data, "u1")[:, None].repeat(3, 1), (61,), (9, 15))
B5G6R5 = Encoding("R5G6B5", 2, _b5g6r5, (85,), (4,))
RGB10 = Encoding("R10G10B10A2", 4, _ten_bits(1), (24, 23), (64,))
BGR10 = Encoding("B10G10R10A2", 4, _ten_bits(-1), (), (58,))
RGBA16F = Encoding("RGBA16F", 8, _channels("<f2", "RGBA"), (10,), (97,), (0x881A,), (_D3D_HALF,))
RGB16F = Encoding("RGB16F", 6, _channels("<f2", "RGB"), (), (90,), (0x881B,))
RGBA32F = Encoding("RGBA32F", 16, _channels("<f4", "RGBA"), (2,), (109,), (0x8814,), (_D3D_FLOAT,))
RGB32F = Encoding("RGB32F", 12, _channels("<f4", "RGB"), (6,), (106,), (0x8815,))
RGB9E5 = Encoding("RGB9E5", 4, _rgb9e5, (67,), (123,), (0x8C3D,))
R11G11B10 = Encoding("R11G11B10", 4, r11g11b10_to_linear, (26,), (122,), (0x8C3A,))
RGBA16 = Encoding("RGBA16", 8, _unorm16, (11,), (91,), (0x805B,), (_D3D_UNORM16,))
BC1 = Encoding("BC1", 8, None, (71, 72, 70), (131, 132, 133, 134), _BC1_OPENGL, (b"DXT1",))
BC2 = Encoding("BC2", 16, None, (74, 75, 73), (135, 136), (0x83F2, 0x8C4E), (b"DXT3", b"DXT2"))
BC3 = Encoding("BC3", 16, None, (77, 78, 76), (137, 138), (0x83F3, 0x8C4F), (b"DXT5", b"DXT4"))
BC6H = Encoding("BC6H", 16, None, (95, 94), (143,), (0x8E8F,))
SIGNED_BC6H = Encoding("signed BC6H", 16, None, (96,), (144,), (0x8E8E,))
BC7 = Encoding("BC7", 16, None, (98, 99, 97), (145, 146), (0x8E8C, 0x8E8D))
UASTC_HDR = Encoding("UASTC HDR", 16, None, vulkan=(1000066000,))

ENCODINGS = (
    *(RGBA8, BGRA8, RGB8, BGR8, RGBA16F, RGB16F, RGBA32F, RGB32F, RGB9E5, R11G11B10),
    *(BGRX8, L8, B5G6R5, RGB10, BGR10, RGBA16, BC1, BC2, BC3, BC6H, SIGNED_BC6H, BC7, UASTC_HDR),
)
BY_DXGI = {code: row for row in ENCODINGS for code in row.dxgi}
BY_VULKAN = {code: row for row in ENCODINGS for code in row.vulkan}
BY_OPENGL = {code: row for row in ENCODINGS for code in row.opengl}
BY_FOUR_CC = {code: row for row in ENCODINGS for code in row.four_cc}
