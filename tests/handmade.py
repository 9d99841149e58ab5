"""Container files put together from their specifications, without the code under test."""

import struct
import zlib

import numpy as np


def chain(face, levels):
    return [face[:: 1 << level, :: 1 << level] for level in range(levels)]


def dds(faces, encode, pixel_format, levels=1, stated_levels=None, array_size=1):
    """`pixel_format` is a DXGI number, a FourCC, or bits and masks."""
    size, extension = len(faces[0]), b""
    if isinstance(pixel_format, int):
        pixel_format, extension = b"DX10", struct.pack("<5I", pixel_format, 3, 4, array_size, 0)
    if isinstance(pixel_format, bytes):
        pixels = struct.pack("<2I4s20x", 32, 4, pixel_format)
    else:
        pixels = struct.pack("<8I", 32, 0x41, 0, *pixel_format)
    count = levels if stated_levels is None else stated_levels
    header = struct.pack("<4s7I44x", b"DDS ", 124, 0x1007, size, size, 0, 0, count) + pixels
    header += struct.pack("<2I12x", 0x1008, 0xFE00) + extension
    return header + b"".join(encode(level) for face in faces for level in chain(face, levels))


def ktx1(faces, encode, kind, form, internal, word=1, order="<"):
    size = len(faces[0])
    rows = [[encode(row[None]) for row in face] for face in faces]
    pictures = [b"".join(row + bytes(-len(row) % 4) for row in face) for face in rows]
    keys = struct.pack(order + "I", 8) + b"made\0me\0"
    numbers = 0x04030201, kind, word, form, internal, form, size, size, 0, 0, 6, 1, len(keys)
    header = b"\xabKTX 11\xbb\r\n\x1a\n" + struct.pack(order + "13I", *numbers) + keys
    return header + struct.pack(order + "I", len(pictures[0])) + b"".join(pictures)


def ktx2(faces, encode, vulkan, scheme=0, size=None):
    plain = b"".join(map(encode, faces))
    stored = zlib.compress(plain) if scheme == 3 else plain
    if scheme == 2:
        import zstandard

        stored = zstandard.compress(plain)
    size = size or len(faces[0])
    header = b"\xabKTX 20\xbb\r\n\x1a\n" + struct.pack(
        "<9I", vulkan, 1, size, size, 0, 0, 6, 1, scheme
    )
    return header + bytes(32) + struct.pack("<3Q", 104, len(stored), len(plain)) + stored


def with_alpha(colours, alpha=1):
    return np.concatenate([colours, np.full((*colours.shape[:-1], 1), alpha)], axis=-1)


def floats(dtype):
    return lambda colours: with_alpha(colours).astype(dtype).tobytes()


def rgb9e5(colours):
    """For colours below 2."""
    red, green, blue = np.moveaxis(np.rint(colours * 256).astype("<u4"), -1, 0)
    return (red | green << 9 | blue << 18 | 16 << 27).astype("<u4").tobytes()


def r11g11b10(colours):
    fraction, exponent = np.frexp(colours)
    bits = np.array([6, 6, 5])
    packed = ((exponent + 14) << bits) + np.rint((2 * fraction - 1) * 2.0**bits).astype(int)
    return (packed << np.array([0, 11, 22])).sum(axis=-1).astype("<u4").tobytes()


def bc1(bytes_rgb, before=b""):
    """Each block takes the colour of its first texel."""
    red, green, blue = np.moveaxis(bytes_rgb[::4, ::4].astype(int), -1, 0)
    ends = (red >> 3 << 11 | green >> 2 << 5 | blue >> 3).ravel()
    return b"".join(before + struct.pack("<2HI", end, end, 0) for end in ends)


def bc7(bytes_rgb):
    """Mode 6: seven bits for each end of each channel, and all indices zero."""
    blocks = []
    for texel in bytes_rgb[::4, ::4].reshape(-1, 3).tolist():
        ends = [value >> 1 for value in (*texel, 255) for _ in range(2)]
        blocks.append(1 << 6 | sum(end << 7 + 7 * place for place, end in enumerate(ends)))
    return b"".join(block.to_bytes(16, "little") for block in blocks)


def bc6h(colours):
    """Mode 11: ten bits for each end of each channel, which scale to a half float's bits."""
    ends = np.rint(colours[::4, ::4].astype("<f2").view("<u2") / 31 - 0.5).astype(int)
    blocks = (
        3 | sum(end << 5 + 10 * place for place, end in enumerate(2 * texel))
        for texel in ends.reshape(-1, 3).tolist()
    )
    return b"".join(block.to_bytes(16, "little") for block in blocks)


def vtf(faces, encode, code, minor=2):
    """One face, or a cube, with two levels, the smaller first."""
    size, flags = len(faces[0]), 0x4000 * (len(faces) == 6)
    header = struct.pack("<4s3I2HI2H24x", b"VTF\0", 7, minor, 80, size, size, flags, 1, 0xFFFF)
    header += struct.pack("<iBi2BH15x", code, 2, -1, 0, 0, 1)
    return header + b"".join(encode(face[::step, ::step]) for step in (2, 1) for face in faces)


def pvr(faces, encode, channels, kind=0):
    size = len(faces[0])
    numbers = struct.pack("<9I", 0, kind, size, size, 1, 1, 6, 1, 0)
    return b"PVR\x03" + bytes(4) + channels + numbers + b"".join(map(encode, faces))


def pfm(picture, order="<"):
    header = f"PF\n{picture.shape[1]} {len(picture)}\n{-1.0 if order == '<' else 1.0}\n"
    return header.encode() + picture[::-1].astype(order + "f4").tobytes()


def exr(picture, corner=(0, 0), **attributes):
    """Uncompressed floats. Each attribute is its type's name and its bytes."""
    height, width = picture.shape[:2]
    left, top = corner
    window = "box2i", struct.pack("<4i", left, top, left + width - 1, top + height - 1)
    channels = b"".join(name + struct.pack("<xi4x2i", 2, 1, 1) for name in (b"B", b"G", b"R"))
    attributes |= {
        "channels": ("chlist", channels + b"\0"),
        "compression": ("compression", b"\0"),
        "dataWindow": window,
        "displayWindow": attributes.get("displayWindow", window),
        "lineOrder": ("lineOrder", b"\0"),
        "pixelAspectRatio": ("float", struct.pack("<f", 1)),
        "screenWindowCenter": ("v2f", bytes(8)),
        "screenWindowWidth": ("float", struct.pack("<f", 1)),
    }
    header = b"v/1\x01\2\0\0\0"
    for name, (kind, value) in attributes.items():
        header += f"{name}\0{kind}\0".encode() + struct.pack("<I", len(value)) + value
    rows = [
        struct.pack("<2i", y, 12 * width) + row.T[::-1].astype("<f4").tobytes()
        for y, row in enumerate(picture, top)
    ]
    places = len(header) + 1 + 8 * height + len(rows[0]) * np.arange(height)
    return header + b"\0" + places.astype("<u8").tobytes() + b"".join(rows)


def icc_profile(columns, gamma):
    """Of a matrix to XYZ under D50, and a plain power curve."""
    bodies = [b"XYZ " + struct.pack(">4x3i", *(round(v * 65536) for v in c)) for c in columns]
    bodies += 3 * [b"curv" + struct.pack(">4xIH6x", 1, round(gamma * 256))]
    names = [channel + kind for kind in (b"XYZ", b"TRC") for channel in (b"r", b"g", b"b")]
    table = b"".join(struct.pack(">4s2I", name, 204 + 20 * n, 20) for n, name in enumerate(names))
    return (
        struct.pack(">I8x4s4s4s12x4s88xI", 324, b"mntr", b"RGB ", b"XYZ ", b"acsp", 6)
        + table
        + b"".join(bodies)
    )


def with_iso_gain_numbers(jpeg, stops, flags):
    """ISO 21496-1: from no gain up to `stops`, which has a number for each channel."""
    numbers = [0, max(stops), *(number for most in stops for number in (0, most, 1, 0, 0))]
    if flags & 8:
        record = struct.pack(f">I{len(numbers)}i", 2, *(2 * number for number in numbers))
    else:
        record = b"".join(struct.pack(">iI", 4 * number, 4) for number in numbers)
    flags |= 128 * (len(stops) == 3)
    body = b"urn:iso:std:iso:ts:21496:-1\0" + struct.pack(">4xB", flags) + record
    return jpeg[:2] + struct.pack(">2H", 0xFFE2, len(body) + 2) + body + jpeg[2:]


def with_xmp(jpeg, attributes):
    body = b"http://ns.adobe.com/xap/1.0/\0<rdf:Description " + attributes.encode() + b"/>"
    return jpeg[:2] + struct.pack(">2H", 0xFFE1, len(body) + 2) + body + jpeg[2:]


def orphan_shape_keys(blend, name):
    """Clears, in a .blend file's bytes, the pointer from the shape keys `name` to their mesh."""
    keys, mesh = blend.index(name + b"\0"), blend.index(b"ME\0\0")
    # A block's header holds the address that pointers to it have, after its code and one number.
    address = blend[mesh + 8 : mesh + 16]
    place = blend.index(address, keys)
    blend[place : place + 8] = bytes(8)
