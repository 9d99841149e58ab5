"""PCX and PFM, which Blender does not read."""

import re

import numpy as np

from ..arrays import Bytes, Floats
from ..color import make_finite
from ..errors import CubemapError
from ..limits import check_size
from .stored import Buffer, fields, take

_PCX_HEADER, _PCX_PALETTE = 128, 768
_PFM_HEADER = re.compile(rb"P([Ff])\s+(\d{1,9})\s+(\d{1,9})\s+(-?)\d[\d.eE+-]{0,30}\r?\s")


def is_pcx(start: bytes) -> bool:
    return (
        len(start) > 3
        and start[0] == 10
        and start[1] <= 5
        and start[2] <= 1
        and start[3] in (1, 2, 4, 8)
    )


def is_pfm(start: bytes) -> bool:
    return bool(re.match(rb"P[Ff]\s", start))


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
    values = np.frombuffer(
        take(data, header.end(), 4 * width * height * channels), "<f4" if header[4] else ">f4"
    )
    colours = np.broadcast_to(values.reshape(height, width, channels)[::-1], (height, width, 3))
    make_finite(colours := colours.astype(np.float32, order="C"))
    return colours
