"""The tasks that the Baking panel's settings ask for."""

from dataclasses import replace
from pathlib import Path

import bpy

from ..blender_types import required
from ..cubemap import CubemapError
from ..files.exporting.options import DEFAULT_NAME, ExportOptions
from ..settings.bake import BakeSettings
from .level.plan import Plan, for_scene, plan_for_probes, scene_choices
from .options import BakeOptions, frames_of
from .probe_states import State, states_of
from .tasks import BakeTask, enabled_probes, probe_of, seen_from, tasks_of, tasks_of_probes


def options_of_panel(panel: BakeSettings, context: bpy.types.Context) -> BakeOptions:
    """The panel's options, for a bake from the 3D cursor."""
    scene = required(context.scene)
    return BakeOptions(
        scene,
        required(context.view_layer),
        scene.cursor.location[:],
        engine=panel.engine.lower(),
        size=panel.size,
        samples=(panel.supersampling if panel.engine == "PREVIEW" else panel.samples) or None,
        clip_start=panel.clip_start,
        clip_end=panel.clip_end,
        use_look=panel.color == "LOOK",
        overlap=panel.overlap,
        frames=frames_of(scene) if panel.animation else None,
        as_shown=panel.as_shown,
        bloom=panel.bloom,
        transparent=panel.transparent and not panel.with_scene,
        chosen=panel.changed(("color", "overlap")),
    )


def tasks_of_panel(
    panel: BakeSettings,
    context: bpy.types.Context,
    options: BakeOptions | None = None,
    export: ExportOptions | None = None,
) -> list[BakeTask]:
    """The tasks for the panel's origin. Options that are given take the place of the panel's."""
    options = options or options_of_panel(panel, context)
    export = export or panel.export_options(panel.name)
    objects = required(context.view_layer).objects
    if panel.origin in ("SELECTED", "PROBES"):
        selected = [obj for obj in objects if obj.select_get()]
        wanted = enabled_probes(options) if panel.origin == "PROBES" else selected
        return tasks_of_probes(wanted, options, named_after_the_file(export))
    if panel.origin == "OBJECT":
        if objects.active is None:
            raise CubemapError("There is no active object to bake from")
        options = seen_from(objects.active, options)
    elif panel.origin == "CAMERA":
        scene = required(context.scene)
        if scene.camera is None:
            raise CubemapError(f'The scene "{scene.name}" has no camera to bake from')
        options = replace(options, viewpoint=scene.camera, hide_viewpoint=False)
    return tasks_of(options, export)


def tasks_of_active_probe(panel: BakeSettings, context: bpy.types.Context) -> list[BakeTask]:
    """The tasks that give the active probe files to show in the viewport, whatever the target."""
    chosen, active = panel.export_options(panel.name), required(context.view_layer).objects.active
    export = ExportOptions(chosen.folder, chosen.name, format="exr", overwrite=chosen.overwrite)
    options = replace(options_of_panel(panel, context), frames=None)
    return tasks_of_probes(filter(None, [active]), options, named_after_the_file(export))


def named_after_the_file(export: ExportOptions) -> ExportOptions:
    """Two .blend files in one folder may each have a "Probe"."""
    is_unnamed = export.name == DEFAULT_NAME and bpy.data.is_saved
    return replace(export, name=Path(bpy.data.filepath).stem) if is_unnamed else export


def plan_of_panel(
    panel: BakeSettings, context: bpy.types.Context, overwrite: bool, only_changed: bool
) -> Plan:
    """Returns what the Bake button does, or Bake Changed."""
    options = options_of_panel(panel, context)
    export = panel.export_options(panel.name, is_kit=panel.kit or panel.with_scene)
    export = replace(export, overwrite=export.overwrite or overwrite)
    if not (only_changed or panel.with_scene or panel.origin == "PROBES"):
        return Plan(tasks_of_panel(panel, context, options, export))
    choices = scene_choices(panel) if panel.with_scene else None
    return plan_for_probes(options, named_after_the_file(export), only_changed, choices)


def states_of_probes(panel: BakeSettings, context: bpy.types.Context) -> dict[str, State]:
    """Returns the state of each probe's bake in the panel's folder, by the probe's name."""
    options = replace(options_of_panel(panel, context), frames=None)
    export = panel.export_options(panel.name, is_kit=panel.kit or panel.with_scene)
    export = named_after_the_file(export)
    options, export = for_scene(options, export) if panel.with_scene else (options, export)
    tasks = tasks_of_probes(enabled_probes(options), options, export, locked_too=True)
    states = states_of(tasks)
    return {probe_of(task).name_full: state for task, state in zip(tasks, states, strict=True)}
