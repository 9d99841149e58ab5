"""The maps that the Bake panel's settings ask for."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from ..cubemap import CubemapError
from ..files.output import Output
from .plan import Map, maps_of, maps_of_probes, seen_from
from .request import Request, frames_of


def request_of(panel: Any, context: bpy.types.Context) -> Request:
    """From the 3D cursor."""
    scene = context.scene
    return Request(
        scene,
        context.view_layer,
        scene.cursor.location[:],
        engine=panel.engine.lower(),
        size=panel.size,
        samples=panel.supersampling if panel.engine == "PREVIEW" else panel.samples or None,
        clip_start=panel.clip_start,
        clip_end=panel.clip_end,
        use_look=panel.color == "LOOK",
        overlap=panel.overlap,
        frames=frames_of(scene) if panel.animation else None,
    )


def maps_asked(
    panel: Any,
    context: bpy.types.Context,
    request: Request | None = None,
    output: Output | None = None,
) -> list[Map]:
    """From the chosen origin."""
    request, output = request or request_of(panel, context), output or panel.output(panel.name)
    things = context.view_layer.objects
    if panel.origin in ("SELECTED", "PROBES"):
        wanted = [each for each in things if panel.origin == "PROBES" or each.select_get()]
        return maps_of_probes(wanted, request, _after_the_file(output))
    if panel.origin == "OBJECT":
        if things.active is None:
            raise CubemapError("There is no active object to bake from")
        request = seen_from(things.active, request)
    elif panel.origin == "CAMERA":
        if context.scene.camera is None:
            raise CubemapError(f'The scene "{context.scene.name}" has no camera to bake from')
        request = replace(request, viewpoint=context.scene.camera, hide_viewpoint=False)
    return maps_of(request, output)


def probe_maps(panel: Any, context: bpy.types.Context) -> list[Map]:
    """For the active probe to show in the viewport, whatever the target."""
    chosen, active = panel.output(panel.name), context.view_layer.objects.active
    output = Output(chosen.folder, chosen.name, format="exr", overwrite=chosen.overwrite)
    request = replace(request_of(panel, context), frames=None)
    return maps_of_probes(filter(None, [active]), request, _after_the_file(output))


def _after_the_file(output: Output) -> Output:
    """Two .blend files in one folder may each have a "Probe"."""
    is_unnamed = output.name == Output.name and bpy.data.is_saved
    return replace(output, name=Path(bpy.data.filepath).stem) if is_unnamed else output
