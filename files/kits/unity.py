"""The `.meta` file that makes Unity import a strip as a cube, and filter it."""

import re
from contextlib import suppress
from pathlib import Path
from uuid import NAMESPACE_URL, uuid5

from .kit import KitFiles


def meta(files: KitFiles) -> dict[str, str]:
    name = f"{files.sky[0]}.meta"
    text = f"""\
fileFormatVersion: 2
guid: {_guid(files.folder / name)}
TextureImporter:
  serializedVersion: 11
  mipmaps:
    enableMipMap: 1
  generateCubemap: 6
  cubemapConvolution: 1
  seamlessCubemap: 1
  maxTextureSize: 4096
  textureSettings:
    serializedVersion: 2
    filterMode: 2
    wrapU: 1
    wrapV: 1
    wrapW: 1
  textureType: 0
  textureShape: 2
"""
    return {name: text}


def _guid(path: Path) -> str:
    """Scenes refer to the texture by it, so a file that is there keeps its own."""
    with suppress(OSError), path.open("rb") as file:
        if found := re.search(rb"(?m)^guid: *([0-9a-fA-F]{32})", file.read(4096)):
            return found[1].decode()
    return uuid5(NAMESPACE_URL, path.absolute().as_uri()).hex
