"""DDS, KTX 1 and KTX2: files that hold a whole cube as the graphics card stores it."""

from ..errors import CubemapError
from . import dds, ktx1, ktx2
from .stored import Buffer, StoredTexture

_READERS = {dds.MAGIC: dds.read, ktx1.MAGIC: ktx1.read, ktx2.MAGIC: ktx2.read}


def read(data: Buffer) -> StoredTexture:
    """Reads the largest level. The content decides the kind, whatever the file is called."""
    for magic, reader in _READERS.items():
        if data[: len(magic)] == magic:
            return reader(memoryview(data))
    raise CubemapError("Not a DDS or KTX file")
