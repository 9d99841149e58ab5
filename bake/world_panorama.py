"""Rendering a World of any kind into a panorama, to be shown as the sky."""

import hashlib
import tempfile
from pathlib import Path

import bpy

from ..blender_types import required
from ..cubemap import Cubemap
from ..cubemap.layouts import equirect
from ..drawing.environment.world import Panorama
from ..files.codecs.pictures import write_picture
from ..files.staging import staged
from .options import BakeOptions
from .renderers.blender import render_copy
from .renderers.scene_copy import read_faces, scene_copy
from .renderers.setup import check_cycles

_BAKED_FACE = 512


def baked_panorama(world: bpy.types.World, folder: Path) -> Panorama:
    """Renders the World alone. The file is named by its content, so it never replaces another."""
    scene = bpy.data.scenes.new("World")
    try:
        check_cycles()
        scene.world, required(scene.cycles).use_denoising = world, False
        options = BakeOptions(
            scene, scene.view_layers[0], (0, 0, 0), engine="cycles", size=_BAKED_FACE, samples=2
        )
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            with scene_copy(options, Path(scratch)) as copy:
                render_copy(copy)
            picture = equirect.from_cubemap(Cubemap(read_faces(Path(scratch))), _BAKED_FACE)
            write_picture(rendered := Path(scratch, "world.exr"), picture, "exr")
            content = rendered.read_bytes()
    finally:
        bpy.data.scenes.remove(scene)
    path = folder / f"world_{hashlib.sha256(content).hexdigest()[:8]}.exr"
    with staged([path], overwrite=True) as (stand_in,):
        stand_in.write_bytes(content)
    return Panorama(path)
