"""Babylon.js' environment file: JSON, and then a picture of RGBD for each level and face."""

import json
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ..arrays import Bytes, Floats
from ..errors import CubemapError
from .stored import Buffer, take

MAGIC = bytes.fromhex("86168796f6d69636")
BRIGHTEST = 255

_LONGEST_INDEX = 1 << 16


def to_rgbd(colours: Floats) -> Bytes:
    """The alpha divides the colour."""
    light = colours.clip(0, BRIGHTEST)
    divisor = np.floor(255 / light.max(axis=-1, keepdims=True).clip(1)).clip(1) / 255
    texels = np.concatenate([(light * divisor).clip(0, 1) ** (1 / 2.2), divisor], axis=-1)
    return np.rint(texels * 255).astype(np.uint8)


def file_bytes(
    size: int, pictures: Sequence[bytes], irradiance: Mapping[str, list[float]], kind: str = "png"
) -> bytes:
    """Joins PNG or WebP files, bottom row first: six for each level down to one texel."""
    starts = np.cumsum([0, *map(len, pictures)]).tolist()
    mipmaps = [{"length": end - start, "position": start} for start, end in pairwise(starts)]
    specular = {"mipmaps": mipmaps, "lodGenerationScale": 0.8}
    header = {"version": 2, "width": size, "imageType": f"image/{kind}"}
    index = {**header, "irradiance": irradiance, "specular": specular}
    return b"".join([MAGIC, json.dumps(index).encode(), b"\0", *pictures])


def sharp_pictures(data: Buffer) -> list[Buffer]:
    """The picture files of the first level."""
    text, ended, _ = bytes(data[len(MAGIC) : _LONGEST_INDEX]).partition(b"\0")
    try:
        mipmaps = json.loads(text)["specular"]["mipmaps"]
        places = [(mipmaps[face]["position"], mipmaps[face]["length"]) for face in range(6)]
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise CubemapError("The index of this .env file is damaged") from error
    if not ended or not all(type(n) is int and n >= 0 for place in places for n in place):
        raise CubemapError("The index of this .env file is damaged")
    return [take(data, len(MAGIC) + len(text) + 1 + start, length) for start, length in places]
