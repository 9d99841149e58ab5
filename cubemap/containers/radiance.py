"""The header of a Radiance picture, most of which Blender passes over. It decodes the pixels."""

import re
from typing import NamedTuple

import numpy as np

from .. import color_spaces
from ..arrays import Floats
from ..errors import CubemapError
from .orientation import UPRIGHT, Orientation
from .picture_headers import FileData, radiance_resolution

MAGIC = b"#?"

_NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_USUAL_START = b"#?RADIANCE\n"
# Some decoders read the header's lines into a buffer of this size.
_LONGEST_LINE = 120


class Header(NamedTuple):
    """What is left to do once the pixels are decoded as they are stored."""

    orientation: Orientation
    # From the stored channels to Rec.709 light.
    matrix: Floats
    findings: tuple[str, ...]
    # Whether any decoder takes the file as it is. If not, give it `standardised`.
    is_standard: bool

    def applied(self, stored: Floats) -> Floats:
        if not np.array_equal(self.matrix, np.eye(3)):
            stored = (stored @ self.matrix.T.astype(np.float32)).clip(0)
        return self.orientation.upright(stored)


def read_header(data: FileData) -> Header:
    resolution = radiance_resolution(data)
    text = data[: resolution.start() + 1]
    signs = {resolution[axis]: resolution[axis - 1] for axis in (2, 5)}
    orientation = Orientation(resolution[2] == b"X", signs[b"Y"] == b"+", signs[b"X"] == b"-")
    findings = [] if orientation == UPRIGHT else ["turned upright, as its scan order says"]
    matrix: Floats = np.eye(3)
    if re.search(rb"(?m)^\s*FORMAT\s*=\s*32-bit_rle_xyze", text):
        matrix = color_spaces.xyz_to_rec709(np.eye(3)).T
        findings.append("converted from XYZ")
    elif primaries := _values(text, b"PRIMARIES", 8):
        space = color_spaces.of_chromaticities(primaries[-1])
        if not space.is_ours:
            matrix = space.to_rec709
            findings.append("converted from its own primaries")
    # Each says what the pixels have been multiplied by, and they add up.
    factors = np.ones(3)
    for values in (*_values(text, b"EXPOSURE", 1), *_values(text, b"COLORCORR", 3)):
        factors *= values
    if not (abs(np.log2(factors)) < 64).all():
        raise CubemapError("Its EXPOSURE is out of all range")
    if (factors != 1).any():
        findings.append(f"its EXPOSURE of {factors.mean():.3g} undone")
    is_standard = (
        orientation == UPRIGHT
        and text.startswith(_USUAL_START)
        and text.endswith(b"\n\n")
        and b"\nFORMAT=32-bit_rle_rgbe\n" in text
        and max(map(len, text.split(b"\n"))) <= _LONGEST_LINE
    )
    return Header(orientation, matrix / factors, tuple(findings), is_standard)


def standardised(data: FileData) -> bytes:
    """Returns the same scanlines under the plainest header."""
    resolution = radiance_resolution(data)
    size = b"-Y %b +X %b\n" % (resolution[3], resolution[6])
    return _USUAL_START + b"FORMAT=32-bit_rle_rgbe\n\n" + size + data[resolution.end() :]


def _values(header: bytes, name: bytes, count: int) -> list[list[float]]:
    """Returns the numbers of each line of this name. Some programs write zeros for "not set"."""
    lines = re.findall(rb"(?m)^" + name + rb"\s*=(.*)", header)
    found = ([float(number) for number in _NUMBER.findall(line)] for line in lines)
    whole = (numbers for numbers in found if len(numbers) == count)
    return [numbers for numbers in whole if max(numbers) > 0 and (count == 8 or min(numbers) > 0)]
