"""A scene's view transform, look, exposure, gamma and curves, applied by Blender itself."""

import tempfile
from contextlib import suppress
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Scene

from ..blender_types import required
from ..cubemap import CubemapError
from ..cubemap.arrays import Floats
from .codecs.pictures import image_of, read_picture, set_image_format
from .working_space import to_working_space


def with_view_transform(pictures: Floats, scene: Scene, exposure: float | None = None) -> Floats:
    """Returns the colours that, written as plain sRGB, show `pictures` as the scene would."""
    shown, saver = np.empty_like(pictures), scene.copy()
    try:
        _show_in_srgb(saver)
        if exposure is not None:
            required(saver.view_settings).exposure = exposure
        set_image_format(saver, "TIFF", "16")
        saver.render.image_settings.tiff_codec = "NONE"
        saver.render.use_multiview, saver.render.dither_intensity = False, 0
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            path = Path(scratch, "look.tif")
            for picture, result in zip(pictures, shown, strict=True):
                with image_of(to_working_space(picture), is_float=True, is_data=False) as image:
                    image.save_render(str(path), scene=saver)
                result[:] = read_picture(path)
    except RuntimeError as error:
        raise CubemapError(f"Cannot write; is the disk full? {tempfile.gettempdir()}") from error
    finally:
        bpy.data.scenes.remove(saver)
    return shown


def _show_in_srgb(scene: Scene) -> None:
    """Gives a scene an sRGB display, with the same view and look, or their plain twins for HDR."""
    display, view = required(scene.display_settings), required(scene.view_settings)
    transform, look = view.view_transform, view.look
    if display.display_device != "sRGB":
        with suppress(TypeError):  # A studio's own configuration has other names.
            display.display_device = "sRGB"  # type: ignore[assignment]
            view.view_transform = transform.partition(" - ")[0]  # type: ignore[assignment]
            view.look = look
