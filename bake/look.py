"""A scene's view transform, look, exposure, gamma and curves, applied by Blender itself."""

from pathlib import Path

import bpy
import numpy as np

from ..cubemap import Cubemap
from ..files.pictures import image_of, read_picture
from ..files.working_space import to_working_space
from .stage import set_image_format


def with_look(cubemap: Cubemap, stage: bpy.types.Scene, scratch: Path) -> Cubemap:
    """The colours that, written as plain sRGB, show `cubemap` as the scene would."""
    path = scratch / "look.tif"
    faces = np.empty_like(cubemap.faces)
    set_image_format(stage, "TIFF", "16")
    stage.render.image_settings.tiff_codec = "NONE"
    for face, result in zip(cubemap.faces, faces, strict=True):
        with image_of(to_working_space(face), is_float=True, is_data=False) as image:
            image.save_render(str(path), scene=stage)
        result[:] = read_picture(path)
    set_image_format(stage, "OPEN_EXR", "32")
    return Cubemap(faces)
