"""The tasks that the Bake panel's settings ask for."""

from dataclasses import replace
from pathlib import Path

import bpy

from ..blender_types import required
from ..cubemap import CubemapError
from ..files.exporting.options import DEFAULT_NAME, ExportOptions
from ..settings.bake import BakeSettings
from .level.plan import Plan, for_scene, plan_for_probes, probe_of
from .options import BakeOptions, frames_of
from .probe_states import ProbeStates, State
from .tasks import BakeTask, seen_from, tasks_of, tasks_of_any_probes, tasks_of_probes


def options_of_panel(panel: BakeSettings, context: bpy.types.Context) -> BakeOptions:
    """The panel's options, for a bake from the 3D cursor."""
    scene = required(context.scene)
    return BakeOptions(
        scene,
        required(context.view_layer),
        scene.cursor.location[:],
        engine=panel.engine.lower(),
        size=panel.size,
        samples=panel.supersampling if panel.engine == "PREVIEW" else panel.samples or None,
        clip_start=panel.clip_start,
        clip_end=panel.clip_end,
        use_look=panel.color == "LOOK",
        overlap=panel.overlap,
        frames=frames_of(scene) if panel.animation else None,
        as_shown=panel.as_shown,
        bloom=panel.bloom,
        may_add_samples=not panel.is_property_set("supersampling"),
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
        wanted = [each for each in objects if panel.origin == "PROBES" or each.select_get()]
        return tasks_of_probes(wanted, options, named_after_the_file(export))
    if panel.origin == "OBJECT":
        if objects.active is None:
            raise CubemapError("There is no active object to bake from")
        options = seen_from(objects.active, options)
    elif panel.origin == "CAMERA":
        if (camera := required(context.scene).camera) is None:
            raise CubemapError(
                f'The scene "{required(context.scene).name}" has no camera to bake from'
            )
        options = replace(options, viewpoint=camera, hide_viewpoint=False)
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
    options, export = options_of_panel(panel, context), panel.export_options(panel.name)
    export = replace(export, overwrite=export.overwrite or overwrite)
    if not (only_changed or panel.bakes_scene or panel.origin == "PROBES"):
        return Plan(tasks_of_panel(panel, context, options, export))
    objects, export = options.view_layer.objects, named_after_the_file(export)
    return plan_for_probes(objects, options, export, only_changed, panel.bakes_scene)


def states_of_probes(panel: BakeSettings, context: bpy.types.Context) -> dict[str, State]:
    """Returns the state of each probe's bake in the panel's folder, by the probe's name."""
    options = replace(options_of_panel(panel, context), frames=None)
    export = named_after_the_file(panel.export_options(panel.name))
    options, export = for_scene(options, export) if panel.bakes_scene else (options, export)
    tasks = tasks_of_any_probes(options.view_layer.objects, options, export)
    states = ProbeStates(tasks) if tasks else None
    return {probe_of(task).name_full: states.of(task) for task in tasks if states}
