"""Writing a gain-map JPEG: an ordinary picture, and a second that says how much brighter it was.

The format is Android's Ultra HDR 1.0. Every number is left at the value that all decoders read
alike: no offsets, and a gamma of 1.
"""

import struct

import numpy as np

from ..arrays import Bytes, Floats
from ..color import linear_to_bytes
from .picture_headers import jpeg_segments

_XMP = b"http://ns.adobe.com/xap/1.0/\0"
_APP1, _APP2 = 0xE1, 0xE2
_HDRGM = 'xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0"'
_CONTAINER = "http://ns.google.com/photos/1.0/container/"
# The length of the multi-picture segment, and where its TIFF header lies in it.
_INDEX_LENGTH, _INDEX_HEADER = 90, 8


def split(colours: Floats) -> tuple[Bytes, Bytes, float]:
    """Returns the base picture, the gain map, and the stops that its largest value stands for."""
    stops = np.log2(colours.clip(1))
    most = max(float(stops.max()), 0.01)
    return linear_to_bytes(colours.clip(0, 1)), np.rint(stops * (255 / most)).astype(np.uint8), most


def file_bytes(base: bytes, gain_map: bytes, stops: float) -> bytes:
    """Joins two JPEG files."""
    values = dict.fromkeys(("GainMapMin", "OffsetSDR", "OffsetHDR", "HDRCapacityMin"), "0")
    values |= dict.fromkeys(("GainMapMax", "HDRCapacityMax"), f"{stops:.6f}")
    values |= {"Gamma": "1", "BaseRenditionIsHDR": "False"}
    attributes = " ".join(f'hdrgm:{name}="{value}"' for name, value in values.items())
    second = gain_map[:2] + _xmp(attributes) + _without_metadata(gain_map)
    items = ('Item:Semantic="Primary"', f'Item:Semantic="GainMap" Item:Length="{len(second)}"')
    directory = "".join(
        f'<rdf:li rdf:parseType="Resource"><Container:Item {item} Item:Mime="image/jpeg"/></rdf:li>'
        for item in items
    )
    head = base[:2] + _xmp(
        f'xmlns:Container="{_CONTAINER}" xmlns:Item="{_CONTAINER}item/"',
        f"<Container:Directory><rdf:Seq>{directory}</rdf:Seq></Container:Directory>",
    )
    body = _without_metadata(base)
    length = len(head) + _INDEX_LENGTH + len(body)
    return head + _index(length, len(second), length - len(head) - _INDEX_HEADER) + body + second


def _segment(marker: int, content: bytes) -> bytes:
    return struct.pack(">2BH", 0xFF, marker, len(content) + 2) + content


def _xmp(attributes: str, content: str = "") -> bytes:
    text = (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<rdf:Description rdf:about="" {_HDRGM} {attributes}>{content}</rdf:Description>'
        "</rdf:RDF></x:xmpmeta>"
    )
    return _segment(_APP1, _XMP + text.encode())


def _index(first: int, second: int, offset: int) -> bytes:
    """Returns the multi-picture segment (CIPA DC-007). three.js wants just these three tags."""
    tags = struct.pack(">2HI4s", 0xB000, 7, 4, b"0100")
    tags += struct.pack(">2H2I2H2I", 0xB001, 4, 1, 2, 0xB002, 7, 32, 50)
    entries = struct.pack(">3I4x3I4x", 0x030000, first, 0, 0, second, offset)
    return _segment(_APP2, b"MPF\0MM\0*" + struct.pack(">IH", 8, 3) + tags + bytes(4) + entries)


def _without_metadata(jpeg: bytes) -> bytes:
    """Returns what follows a file's first marker, less the segments that decoders take for XMP."""
    segments = jpeg_segments(jpeg)
    return b"".join(jpeg[start:end] for kind, start, end in segments if kind not in (_APP1, _APP2))
