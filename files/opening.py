"""Any sky on disk to a Cubemap."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..cubemap import Cubemap, CubemapError, equirect
from ..cubemap.naming import find_faces
from .pictures import PICTURE_SUFFIXES, read_picture


@dataclass(frozen=True)
class Sky:
    cubemap: Cubemap
    summary: str


def open_sky(path: Path, size: int | None = None) -> Sky:
    folder = path if path.is_dir() else path.parent
    names = sorted(p.name for p in folder.glob("*") if p.suffix.lower() in PICTURE_SUFFIXES)
    if path.is_dir():
        if not names:
            raise CubemapError(f"No pictures in the folder: {path}")
        path = folder / names[0]
    picture = read_picture(path)
    height, width = picture.shape[:2]
    if width == 2 * height:
        cubemap = equirect.to_cubemap(picture, size or equirect.natural_face_size(width))
        return Sky(cubemap, "Equirectangular")
    found = find_faces(path.name, names)
    if found is None or found.count < 6:
        raise CubemapError(f"Neither a panorama nor one of six faces: {path}")
    faces = np.stack([read_picture(folder / str(name)) for name in found.names])
    cubemap = Cubemap.from_frame(faces, found.family.frame)
    return Sky(cubemap.resized(size or cubemap.size), f"{found.family.label} names")
