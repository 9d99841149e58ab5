"""Whether a probe's bake still shows its scene. Its state is a digest of what a bake would read."""

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import cast

import bpy
import numpy as np

from ..blender_types import required
from ..scene.fingerprints import custom_values, digest_of, digest_of_files, plain
from ..scene.rendered import RenderedScene, rendered_scene
from ..settings import settings_of
from .contents import Contents
from .options import BakeOptions, is_probe
from .receipts import Receipt
from .renderers.setup import CYCLES, EEVEE, PREVIEW, WORKBENCH, engine_of
from .survey import Survey
from .tasks import BakeTask

# Those of the scene's own settings that a Preview bake reads, besides its sky.
_DRAWN = "lighting show_shadows show_reflections show_scene_reflections show_transparency "
_DRAWN += "transparency transparency_layers sky_blur sky_ground sky_ground_height sky_ground_radius"
_OF_RENDERS = "filter_size", "hair_type", "hair_subdiv", "use_high_quality_normals", "use_simplify"


class State(Enum):
    NOT_BAKED = "Not baked"
    OUT_OF_DATE = "Out of date"
    CURRENT = "Current"


class SceneState:
    """The digests of a rendered scene at one moment, for a job's options."""

    def __init__(self, rendered: RenderedScene, options: BakeOptions) -> None:
        contents = Contents(rendered)
        self.survey = Survey.of(rendered, contents)
        self._surroundings = digest_of(_surroundings(rendered, options, contents))

    @property
    def whole(self) -> str:
        """Covers all that any bake of the scene could read."""
        return digest_of([self._surroundings, sorted(self.survey.digests)])

    def digest(self, task: BakeTask) -> str:
        """Covers the task, the sky, the render's settings, and all that the probe has in range."""
        options, survey = self.survey.fitted(task.options), self.survey
        owners = zip(survey.owners, survey.digests, strict=True)
        unread = () if options.own_probe else options.excluded
        seen = sorted(digest for owner, digest in owners if owner not in unread)
        own = np.float32([*options.position(), options.clip_start, options.clip_end])  # type: ignore[arg-type]
        return digest_of([task.settings, own.tobytes(), self._surroundings, seen])


def states_of(tasks: Sequence[BakeTask]) -> list[State]:
    """Compares the bakes of some probes with the scene as it is now."""
    is_baked = [all(path.is_file() for path in task.least_paths) for task in tasks]
    if not any(is_baked):
        return len(tasks) * [State.NOT_BAKED]
    options = tasks[0].options
    with rendered_scene(options.scene, options.view_layer) as rendered:
        rendered.evaluate()
        now, pairs = SceneState(rendered, options), zip(tasks, is_baked, strict=True)
        return [_state_of(task, now) if is_there else State.NOT_BAKED for task, is_there in pairs]


def changed(tasks: Sequence[BakeTask]) -> list[BakeTask]:
    """Returns the tasks that are not current. Each may replace what is still as we wrote it."""
    found = []
    for task, state in zip(tasks, states_of(tasks), strict=True):
        if state is not State.CURRENT:
            own = receipt_of(task).unchanged(task.paths) | task.output.kept_paths(task.options.size)
            found.append(task if task.export.overwrite else task.overwriting(own))
    return found


def has_state(task: BakeTask) -> bool:
    """Whether a task is the still bake of a probe."""
    options, probe = task.options, task.options.viewpoint
    is_object = isinstance(probe, bpy.types.Object) and not options.is_orphaned
    is_placed = is_object and is_probe(cast(bpy.types.Object, probe))
    return options.frames is None and (is_placed or bool(options.own_probe))


def receipt_of(task: BakeTask) -> Receipt:
    return Receipt.of("probe", task.paths)


def _state_of(task: BakeTask, now: SceneState) -> State:
    receipt, textures = receipt_of(task), task.output.paths
    is_current = receipt.inputs == now.digest(task) and receipt.unchanged(textures) == set(textures)
    return State.CURRENT if is_current else State.OUT_OF_DATE


def _surroundings(
    rendered: RenderedScene, options: BakeOptions, contents: Contents
) -> Iterator[object]:
    """Yields all that a bake reads besides the objects."""
    scene, layer = rendered.evaluated_scene, required(rendered.depsgraph.view_layer)
    fingerprints, settings = contents.fingerprints, settings_of(scene)
    yield rendered.scene.render.engine, [getattr(scene.render, name) for name in _OF_RENDERS]
    yield custom_values(scene), digest_of_files(options.model_files)
    yield fingerprints.of_block(layer, without=("layer_collection", "freestyle", "use_pass", "use"))
    yield [getattr(layer, f"use_{name}") for name in ("sky", "solid", "strand", "volumes")]
    yield layer.material_override and fingerprints.of_shading(layer.material_override)
    yield fingerprints.of_block(required(scene.view_settings)), plain(settings.sky_sun_lamp)
    if sky := options.sky():
        source = sky.source
        yield source.path, source.options, source.world and source.world.digest
        yield sky.placement, sky.finish
        yield digest_of_files(source.files)
    engine = engine_of(options)
    if engine in (CYCLES, PREVIEW):
        cycles, unread = getattr(scene, "cycles", None), ("preview_", "use_preview", "debug_")
        yield cycles and fingerprints.of_block(cycles, without=unread)
    if engine == EEVEE:
        yield fingerprints.of_block(required(scene.eevee), without=("taa_samples",))
    if engine == WORKBENCH:
        yield fingerprints.of_block(required(scene.display))
    if engine == PREVIEW:
        yield [getattr(settings, name) for name in _DRAWN.split()]
    if engine in (EEVEE, PREVIEW):  # Their mirrors show the probes.
        for obj in rendered.depsgraph.objects:
            if obj.type == "LIGHT_PROBE":
                yield plain(obj.matrix_world), fingerprints.of_block(required(obj.data), ("show_",))
