"""What a bake reads."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import bpy

from ..drawing.environment import skies
from ..scene.dependencies import Dependencies, files_of_blend
from ..settings import settings_of
from .renderers.as_shown import sky_of
from .renderers.setup import PREVIEW, renders_materials
from .tasks import BakeTask


class BakeInputs(NamedTuple):
    """The datablocks and the files that a job's maps are made from."""

    blocks: set[bpy.types.ID]
    files: frozenset[Path]

    @classmethod
    def of(cls, tasks: Sequence[BakeTask]) -> "BakeInputs":
        options = tasks[0].options
        scene, is_preview = options.scene, options.engine == PREVIEW
        sky = None
        if is_preview:
            sky = settings_of(scene).sky_to_bake
        elif options.as_shown and renders_materials(options):
            sky = sky_of(scene)
        blocks = Dependencies().of(scene, without=scene.world if sky else None)
        files = files_of_blend(blocks) | options.model_files
        if sky:
            files |= skies.files_of(skies.SkySource.of_settings(sky, scene.library))
        if is_preview:
            # A probe's new bake is meant to take the place of its last one.
            baked = {task.options.viewpoint for task in tasks}
            files |= skies.files_of_bakes(obj for obj in scene.objects if obj not in baked)
        return cls(blocks, frozenset(files))
