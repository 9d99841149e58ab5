"""PCX, PFM and PPM, which Blender does not read."""

import re
from collections.abc import Callable

import numpy as np

from ..arrays import Bytes, Floats, Pixels
from ..color import make_finite, srgb_to_linear
from ..errors import CubemapError
from ..limits import check_size
from .stored import Buffer, fields, take

_PFM, _PPM = rb"P[Ff]\s", rb"P[2356][\s#]"
# The maker's mark, a version up to 5, whether it is packed, and the bits of a pixel.
_PCX = rb"\x0a[\x00-\x05][\x00\x01][\x01\x02\x04\x08]"
_PCX_HEADER, _PCX_PALETTE = 128, 768
_PFM_HEADER = re.compile(rb"P([Ff])\s+(\d{1,9})\s+(\d{1,9})\s+(-?)\d[\d.eE+-]{0,30}\r?\s")
_PPM_HEADER = re.compile(rb"P([2356])" + 3 * rb"(?:\s|#.*\n)+(\d{1,9})" + rb"\s")


def reader_for(start: bytes, suffix: str) -> Callable[[Buffer], Pixels] | None:
    """A Targa file has no mark of its own, and may start as a PCX file does."""
    readers = {_PFM: read_pfm, _PPM: read_ppm, _PCX: None if suffix == ".tga" else read_pcx}
    return next((reader for magic, reader in readers.items() if re.match(magic, start)), None)


def read_pcx(data: Buffer) -> Bytes:
    is_packed, bits, left, top, right, bottom = fields(data, 2, "<2B4H")
    planes, pitch = fields(data, 65, "<BH")
    width, height = right - left + 1, bottom - top + 1
    check_size(width, height)
    if bits != 8 or planes not in (1, 3, 4) or pitch < width:
        raise CubemapError("Only PCX files of 256 colours or of true colour can be read")
    palette = _PCX_PALETTE + 1 if planes == 1 else 0
    take(data, _PCX_HEADER, palette)
    stream = np.frombuffer(data, np.uint8)[_PCX_HEADER : len(data) - palette]
    length = height * planes * pitch
    check_size(pitch, height)
    values = _unpacked(stream[: 2 * length]) if is_packed else stream
    if len(values) < length or (palette and data[-palette] != 12):
        raise CubemapError("The file is truncated")
    pixels = values[:length].reshape(height, planes, pitch)[..., :width].swapaxes(1, 2)
    if palette:
        return np.frombuffer(data[-_PCX_PALETTE:], np.uint8).reshape(256, 3)[pixels[..., 0]]
    return pixels[..., :3].copy()


def _unpacked(stream: Bytes) -> Bytes:
    """A byte from 192 up counts the next one. So in a row of such bytes, every other one counts."""
    places = np.arange(len(stream))
    last_low = np.maximum.accumulate(np.where(stream < 192, places, -1))
    is_count = (places - last_low) % 2 == 1
    repeats = np.where(is_count, 0, 1)
    repeats[1:][is_count[:-1]] = stream[:-1][is_count[:-1]] & 63
    return stream.repeat(repeats)


def read_pfm(data: Buffer) -> Floats:
    header = _PFM_HEADER.match(bytes(data[:128]))
    if header is None:
        raise CubemapError("The PFM header is damaged")
    width, height, channels = int(header[2]), int(header[3]), 3 if header[1] == b"F" else 1
    check_size(width, height)
    stored = take(data, header.end(), 4 * width * height * channels)
    values = np.frombuffer(stored, "<f4" if header[4] else ">f4")
    colours = np.broadcast_to(values.reshape(height, width, channels)[::-1], (height, width, 3))
    make_finite(colours := colours.astype(np.float32, order="C"))
    return colours


def read_ppm(data: Buffer) -> Pixels:
    """Reads a colour or grey Netpbm picture, in binary or as text, as sRGB."""
    header = _PPM_HEADER.match(bytes(data[:4096]))
    if header is None or not 0 < int(header[4]) < 1 << 16:
        raise CubemapError("The PPM header is damaged")
    kind, width, height, white = map(int, header.groups())
    check_size(width, height)
    count = width * height * (3 if kind in (3, 6) else 1)
    if kind > 3:
        dtype = np.dtype("u1" if white < 256 else ">u2")
        values = np.frombuffer(take(data, header.end(), count * dtype.itemsize), dtype)
    else:
        text = re.sub(rb"#.*", b"", bytes(data[header.end() :]))
        is_numbers = not re.search(rb"[^\d\s]|\d{6}", text)
        values = np.fromstring(text if is_numbers else b"0", np.int32, sep=" ")[:count]
        if len(values) < count:
            raise CubemapError("The file is truncated or damaged")
    colours = np.broadcast_to(values.reshape(height, width, -1), (height, width, 3))
    return colours.astype(np.uint8) if white == 255 else srgb_to_linear(colours / np.float32(white))
