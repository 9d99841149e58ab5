"""The attributes in an OpenEXR file's header. Blender reads and writes the pixels."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from .picture_headers import FileData

_MOST_ATTRIBUTES = 1000
_LONGEST_VALUE = 1024
_LONGEST_HEADER = 1 << 16
# A name, a type and a length.
_ATTRIBUTE = re.compile(rb"(?s)([^\0]+)\0[^\0]+\0(....)")


def attributes(data: FileData) -> dict[bytes, bytes]:
    """Long values are cut."""
    spans = islice(_spans(data), _MOST_ATTRIBUTES)
    return {name: data[start : min(end, start + _LONGEST_VALUE)] for name, start, end in spans}


def combined_layers(data: FileData) -> list[str]:
    """Returns the names of the view layers that have a Combined pass, in a file of Blender's."""
    if b".Combined.R\0" not in data[:_LONGEST_HEADER]:
        return []
    red_channels = re.findall(rb"([^\0-\x1f]{1,255})\.Combined\.R\0", data[:_LONGEST_HEADER])
    return [name.decode(errors="replace") for name in dict.fromkeys(red_channels)]


def with_text(data: bytes, name: bytes, text: bytes) -> bytes:
    """A single-part file with a new value for a text attribute, if it has that attribute."""
    spans = {attribute: (start, end) for attribute, start, end in _spans(data)}
    if name not in spans:
        return data
    start, end = spans[name]
    table = max(last for _, last in spans.values()) + 1
    # The table holds the place of each block of pixels, the nearest of which follows it.
    first_block = int.from_bytes(data[table : table + 8], "little")
    places = np.frombuffer(data[table:first_block], "<i8") + len(text) - (end - start)
    value = len(text).to_bytes(4, "little") + text
    parts = data[: start - 4], value, data[end:table], places.tobytes(), data[first_block:]
    return b"".join(parts)


def _spans(data: FileData) -> Iterator[tuple[bytes, int, int]]:
    end = 8
    while header := _ATTRIBUTE.match(data[end : end + 520]):
        start = end + header.end()
        end = start + int.from_bytes(header[2], "little")
        yield header[1], start, end
