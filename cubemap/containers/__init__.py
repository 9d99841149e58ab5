"""The bytes of files: those that hold a cube as the graphics card stores it, and some pictures."""

from collections.abc import Callable

from ..errors import CubemapError
from . import dds, ktx1, ktx2, pvr, vtf
from .stored import Buffer, StoredTexture

_READERS = {module.MAGIC: module.read for module in (dds, ktx1, ktx2, pvr, vtf)}


def reader_for(start: Buffer) -> Callable[[Buffer], StoredTexture] | None:
    """The content decides the kind, whatever the file is called."""
    known = (reader for magic, reader in _READERS.items() if start[: len(magic)] == magic)
    return next(known, pvr.read_legacy if start[44:48] == pvr.LEGACY_MAGIC else None)


def read(data: Buffer) -> StoredTexture:
    """Reads the largest level."""
    if reader := reader_for(data):
        return reader(memoryview(data))
    raise CubemapError("Not a DDS, KTX, PVR or VTF file")
