"""The pictures in a DDS or KTX file, as linear RGB. Blender decodes the compressed blocks."""

import tempfile
from pathlib import Path

import numpy as np

from ...cubemap import containers
from ...cubemap.arrays import Floats
from ...cubemap.color import bytes_to_linear, linear_to_srgb, make_finite, rgbm_to_linear
from ...cubemap.containers import dds
from ...cubemap.containers.stored import Buffer, StoredTexture
from .pictures import decoded, mapped


def read_texture(path: Path, rgbm: str | None = None) -> tuple[list[Floats], str]:
    """One picture or six faces, and what kind of file it was."""
    with mapped(path) as data:
        stored = containers.read(data[:])
        decode = _from_texels if stored.encoding.decode else _from_blocks
        pictures = [decode(stored, picture, rgbm) for picture in stored.pictures]
    step = -1 if stored.is_bottom_up else 1
    return [picture[::step] for picture in pictures], f"{stored.container}, {stored.encoding.name}"


def _from_texels(stored: StoredTexture, data: Buffer, rgbm: str | None) -> Floats:
    assert stored.encoding.decode
    texels = stored.encoding.decode(data).reshape(stored.height, stored.width, -1)
    if texels.dtype != np.uint8:
        colours = texels[..., :3].astype(np.float32)
        make_finite(colours)
        return colours
    if rgbm and texels.shape[2] == 4:
        return rgbm_to_linear(texels / np.float32(255), rgbm)
    return bytes_to_linear(texels[..., :3]) if stored.is_srgb else texels[..., :3] / np.float32(255)


def _from_blocks(stored: StoredTexture, data: Buffer, rgbm: str | None) -> Floats:
    """Has Blender decode one face, wrapped as a flat DDS of whole blocks."""
    encoding = stored.encoding
    width, height = (side + -side % 4 for side in (stored.width, stored.height))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "face.dds")
        dxgi = 0 if encoding.four_cc else encoding.dxgi[0]
        path.write_bytes(dds.header(encoding, dxgi, width, height, 1, is_cube=False) + data)
        colours = decoded(path, rgbm)[: stored.height, : stored.width]
    is_right = stored.is_srgb or rgbm or "BC6H" in encoding.name
    return colours if is_right else linear_to_srgb(colours)
