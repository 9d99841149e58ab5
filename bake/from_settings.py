"""The tasks that the Bake panel's settings ask for."""

from dataclasses import replace
from pathlib import Path

import bpy

from ..blender_types import required
from ..cubemap import CubemapError
from ..files.exporting.options import DEFAULT_NAME, ExportOptions
from ..settings.bake import BakeSettings
from .options import BakeOptions, frames_of
from .tasks import BakeTask, seen_from, tasks_of, tasks_of_probes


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
        return tasks_of_probes(wanted, options, _named_after_the_file(export))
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
    return tasks_of_probes(filter(None, [active]), options, _named_after_the_file(export))


def _named_after_the_file(export: ExportOptions) -> ExportOptions:
    """Two .blend files in one folder may each have a "Probe"."""
    is_unnamed = export.name == DEFAULT_NAME and bpy.data.is_saved
    return replace(export, name=Path(bpy.data.filepath).stem) if is_unnamed else export
