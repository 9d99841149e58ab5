"""What a bake reads."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import bpy

from ..scene.dependencies import Dependencies, files_of_blend
from ..scene.sky.choice import SkySource
from .options import BakeOptions
from .renderers.setup import PREVIEW
from .tasks import BakeTask


class BakeInputs(NamedTuple):
    """The datablocks and the files that a job's maps are made from."""

    blocks: set[bpy.types.ID]
    files: frozenset[Path]

    @classmethod
    def of(cls, options: BakeOptions, tasks: Sequence[BakeTask] = ()) -> "BakeInputs":
        scene, sky = options.scene, options.sky()
        is_world_replaced = sky and not sky.source.world
        blocks = Dependencies().of(scene, without=[scene.world] if is_world_replaced else ())
        files = files_of_blend(blocks) | options.model_files | (sky.source.files if sky else set())
        if options.engine == PREVIEW:
            # A probe's new bake is meant to take the place of its last one.
            baked = {task.options.viewpoint for task in tasks}
            bakes = map(SkySource.of_bake, (obj for obj in scene.objects if obj not in baked))
            files = files.union(*(source.files for source in bakes if source))
        return cls(blocks, frozenset(files))
