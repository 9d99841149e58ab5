"""The `.meta` file that makes Unity import a strip as a cube."""

import re
from uuid import NAMESPACE_URL, uuid5

from .kit import Kept, KitFiles

# Unity's largest. At its default of 2048 it would shrink a large sky without a word.
_LARGEST_TEXTURE = 16384
_CUBE_SHAPE = "textureShape: 2"


def meta(files: KitFiles) -> dict[str, str]:
    """Returns the `.meta` of the sky, and that of any second sky to light with."""
    return _meta(files, f"{files.sky[0]}.meta") | _meta(files, f"{files.light[0]}.meta")


def _meta(files: KitFiles, name: str) -> dict[str, str]:
    """Returns a new `.meta`, or the one that is there with the user's settings, as a cube."""
    existing = files.existing(name)
    if importer := re.search(r"(?m)^TextureImporter:[ \t]*(\r?\n)", existing):
        kept, count = re.subn(r"(?m)^(  )textureShape: *\d+", rf"\1{_CUBE_SHAPE}", existing)
        added = f"{importer[0]}  {_CUBE_SHAPE}{importer[1]}"
        return {name: Kept(kept if count else existing.replace(importer[0], added, 1))}
    # Scenes refer to the texture by its GUID.
    found = re.search(r"(?m)^guid: *([0-9a-fA-F]{32})", existing)
    guid = (
        found[1] if found else uuid5(NAMESPACE_URL, (files.folder / name).absolute().as_uri()).hex
    )
    # Only a probe is convolved: Unity filters a skybox's reflections by itself.
    text = f"""\
fileFormatVersion: 2
guid: {guid}
TextureImporter:
  serializedVersion: 11
  mipmaps:
    enableMipMap: 1
  generateCubemap: 6
  cubemapConvolution: {int(files.probe is not None)}
  seamlessCubemap: 1
  maxTextureSize: {_LARGEST_TEXTURE}
  textureSettings:
    serializedVersion: 2
    filterMode: 2
    wrapU: 1
    wrapV: 1
    wrapW: 1
  textureType: 0
  {_CUBE_SHAPE}
  platformSettings:
  - serializedVersion: 3
    buildTarget: DefaultTexturePlatform
    maxTextureSize: {_LARGEST_TEXTURE}
    textureFormat: -1
    textureCompression: 1
"""
    return {name: text}
