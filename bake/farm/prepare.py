"""Saving a job for a farm: a .blend file, its ticket and its job template."""

import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from uuid import uuid4

import bpy

from ...cubemap import CubemapError
from ...files.exporting.options import DEFAULT_NAME
from ...files.exporting.plan import ExportPlan, Part
from ...files.exporting.warnings import idle_export_choices
from ...files.formats import TICKET_SUFFIX
from ...files.staging import safe_name, staged
from ...scene.rendered import rendered_scene
from ...scene.temporary import temporary_blocks
from ...scene.timeline import at_frame, frame_kept, go_to
from ..inputs import BakeInputs
from ..options import BakeOptions
from ..postprocess import Finishing
from ..renderers.as_shown import as_it_is_baked
from ..renderers.scene_copy import add_cameras, copy_scene
from ..renderers.setup import PREVIEW
from ..survey import Survey
from ..tasks import BakeTask
from ..warnings import idle_choices, scene_warnings
from .job_scene import job_scene
from .needs import drivers_of, needed_blocks
from .saving import save_copy
from .template import BUNDLE_TEMPLATE, TEMPLATE_SUFFIX, job_template
from .ticket import MOST_MAPS, FarmMap, Ticket, frames_folder


def prepare(tasks: Sequence[BakeTask]) -> tuple[Path, range, list[str]]:
    """Saves one job for all the tasks. Returns its .blend file, its frames, and warnings."""
    if tasks[0].options.engine == PREVIEW:
        raise CubemapError("A farm cannot render the Preview engine, which needs the add-on")
    if len(tasks) > MOST_MAPS:
        raise CubemapError(f"A job can have {MOST_MAPS} maps, not {len(tasks)}; split its frames")
    if (earliest := min(task.frame for task in tasks)) < 0:
        raise CubemapError(f"A farm cannot render the negative frame {earliest}")
    first, job = tasks[0], uuid4().hex
    name = safe_name(first.job_name if tasks[1:] else first.export.name) or DEFAULT_NAME
    ends = ".farm.blend", TICKET_SUFFIX, TEMPLATE_SUFFIX
    paths = [first.output.folder / f"{name}{end}" for end in ends]
    text = job_template(name, 6 * len(tasks), first.export)
    is_bundle_free = _may_replace_bundle(first.output.folder)
    ExportPlan([task.part for task in tasks], overwrite=True).check()
    inputs = BakeInputs.of(first.options, tasks).files
    plan = ExportPlan([Part("the job", paths)], first.export.overwrite, inputs)
    with plan.reserved() as writing, writing.part(paths) as scratch:
        blend, ticket, template = (scratch / path.name for path in paths)
        maps, of_scene = _save_blend(tasks, job, name, blend)
        Ticket(job, maps).write(ticket)
        template.write_text(text, encoding="utf-8")
        _copy_disk_caches(paths[0])
    warnings = _write_bundle(paths[2], is_bundle_free)
    warnings += [*idle_export_choices(first.output), *idle_choices(first), *of_scene]
    return paths[0], range(1, 6 * len(maps) + 1), warnings + _driver_warnings(tasks)


def _may_replace_bundle(folder: Path) -> bool:
    """Whether the folder's `template.json` is only a copy of an earlier job's template."""
    try:
        content = (folder / BUNDLE_TEMPLATE).read_bytes()
        return any(path.read_bytes() == content for path in folder.glob(f"*{TEMPLATE_SUFFIX}"))
    except OSError:
        return False


def _write_bundle(template: Path, overwrite: bool) -> list[str]:
    """Copies the template to the one name that Deadline Cloud takes, and returns warnings."""
    try:
        with staged([template.with_name(BUNDLE_TEMPLATE)], overwrite) as (temporary,):
            shutil.copyfile(template, temporary)
    except CubemapError:
        return [f"Another {BUNDLE_TEMPLATE} is there for Deadline Cloud to take: {template.parent}"]
    return []


def _save_blend(
    tasks: Sequence[BakeTask], job: str, name: str, path: Path
) -> tuple[list[FarmMap], list[str]]:
    """Returns the job's maps, and the warnings about its scene."""
    options, copies, maps, positions = tasks[0].options, [], [], []
    fitted: dict[int, BakeOptions] = {}
    surveys: dict[int, Survey] = {}
    with frame_kept(options.scene), rendered_scene(options.scene, options.view_layer) as rendered:
        for number, task in sorted(enumerate(tasks), key=lambda pair: pair[1].frame):
            if task.frame not in surveys:
                go_to(options.scene, task.frame)
                rendered.evaluate()
                surveys[task.frame] = Survey.of(rendered)
            fitted[number] = surveys[task.frame].fitted(task.options)
            if number == 0:
                warnings = list(scene_warnings(fitted[0], rendered, surveys[task.frame]))
    with ExitStack() as cleanup:
        created = cleanup.enter_context(temporary_blocks())
        for number, task in enumerate(tasks):
            with at_frame(options.scene, task.frame):
                copies.append(copy_scene(fitted[number], Path(), created))
                maps.append(_map_of(task, 6 * number + 1, name))
                positions.append(task.options.position())
        # Only now, since setting a copy's engine visits every object of the file.
        for number, (copy, position) in enumerate(zip(copies, positions, strict=True)):
            created += add_cameras(copy, fitted[number], position)
        cleanup.enter_context(as_it_is_baked(options, [*surveys.values()], copies))
        scene = cleanup.enter_context(job_scene(job, copies, f"//{frames_folder(name)}/face_"))
        with at_frame(options.scene, tasks[0].frame):
            needed = needed_blocks(scene, copies, [*surveys.values()])
            save_copy(scene, needed, path, tasks[0].output.folder)
    return maps, warnings


def _map_of(task: BakeTask, first_frame: int, job_name: str) -> FarmMap:
    options = task.options
    suffix = (safe_name(task.export.name) or DEFAULT_NAME).removeprefix(job_name).removeprefix("_")
    frames, finishing = list(range(first_frame, first_frame + 6)), Finishing.of(options)
    return FarmMap(frames, options.size, finishing, suffix, task.frame, options.placement())


def _copy_disk_caches(blend: Path) -> None:
    """Blender finds a simulation's disk cache by the name of the .blend file."""
    source = Path(bpy.data.filepath)
    if bpy.data.is_saved and (caches := source.with_name(f"blendcache_{source.stem}")).is_dir():
        shutil.copytree(caches, blend.with_name(f"blendcache_{blend.stem}"), dirs_exist_ok=True)


def _driver_warnings(tasks: Sequence[BakeTask]) -> list[str]:
    """The farm renders copies of the scene, so the scene's own frame number stands still."""
    if len({task.frame for task in tasks}) == 1:
        return []
    scene = tasks[0].options.scene
    for user in bpy.data.user_map(subset=[scene])[scene]:  # type: ignore[call-arg]
        variables = (variable for driver in drivers_of([user]) for variable in driver.variables)
        targets = (target for variable in variables for target in variable.targets)
        if any(target.id == scene and target.data_path.startswith("frame_") for target in targets):
            advice = 'write "frame" in its expression'
            return [f'The scene\'s frame stands still for a driver of "{user.name}"; {advice}']
    return []
