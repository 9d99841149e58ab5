"""Textures for the images of which Blender gives Python only a part: UDIM tiles and sequences."""

import tempfile
from contextlib import AbstractContextManager
from functools import lru_cache
from math import sqrt
from pathlib import Path
from typing import cast

import bpy
import gpu
import numpy as np
from gpu.types import GPUTexture

from ...blender_types import required
from ...scene.materials.image_files import ImageFiles, packed_files
from .. import device
from ..programs import Feature, Shader

# Of all the tiles of one image, which then take 270 MB.
_MOST_TEXELS, _LONGEST_SIDE = 1 << 25, 16384
_SCALE = Shader("device/scale", Feature.MATERIALS)


@lru_cache(maxsize=32)
def texture_of_files(wanted: ImageFiles, image_name: str) -> GPUTexture:
    """Has Blender decode each file, outside the user's data, and draws it into its place."""
    image = bpy.data.images.get(image_name)
    packed: dict[tuple[int, int], bpy.types.PackedFile] = packed_files(image) if image else {}
    texture = None
    outside = cast(AbstractContextManager[bpy.types.BlendData], bpy.data.temp_data())
    with outside as data, tempfile.TemporaryDirectory() as scratch:
        for column, row, path, _ in wanted.files:
            if (column, row) in packed:
                path = Path(scratch, f"{column}_{row}{path.suffix}")
                path.write_bytes(cast(bytes, packed[column, row].data))
            part = data.images.load(str(path))
            required(part.colorspace_settings).name = wanted.color_space  # type: ignore[assignment]
            part.alpha_mode = wanted.alpha_mode  # type: ignore[assignment]
            picture = gpu.texture.from_image(part)
            texture = texture or _room_for(wanted.span, picture)
            size = np.array((texture.width, texture.height)) // wanted.span
            corner = size * np.subtract((column, row), wanted.first)
            place = [*corner.tolist(), *size.tolist()]
            device.fill(_SCALE.use(picture=picture, place=place), into=texture, area=place)
    return required(texture)


def _room_for(span: tuple[int, int], tile: GPUTexture) -> GPUTexture:
    """Returns a texture for tiles like this one. Where none lies it is magenta, as in Cycles."""
    whole = np.multiply(span, (tile.width, tile.height))
    scale = min(1, sqrt(_MOST_TEXELS / whole.prod()), _LONGEST_SIDE / whole.max())
    width, height = (np.maximum(whole * scale // span, 1) * span).astype(int).tolist()
    texture = device.empty_texture((width, height), "RGBA16F")
    device.clear(texture, (1, 0, 1, 1))
    return texture
