"""Rendering a World of any kind into a panorama, to be shown as the sky."""

import hashlib
import tempfile
from pathlib import Path

import bpy

from ..blender_types import required
from ..drawing.environment.world import Panorama
from ..files.exporting.options import ExportOptions
from ..files.staging import staged
from .job import bake
from .options import BakeOptions
from .renderers.setup import check_cycles
from .tasks import tasks_of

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
            content = (
                bake(tasks_of(options, ExportOptions(Path(scratch), target="blender")))
                .written[0]
                .read_bytes()
            )
    finally:
        bpy.data.scenes.remove(scene)
    path = folder / f"world_{hashlib.sha256(content).hexdigest()[:8]}.exr"
    with staged([path], overwrite=True) as (stand_in,):
        stand_in.write_bytes(content)
    return Panorama(path)
