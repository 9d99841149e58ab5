"""Writing a scene's sky as it is shown, without the scene."""

from dataclasses import replace
from pathlib import Path
from typing import cast

import bpy
import numpy as np

from ..cubemap import CubemapError
from ..drawing.compression import FASTEST
from ..drawing.environment import live_world
from ..drawing.environment.skies import SkySource
from ..drawing.state.draw_settings import ground_of
from ..files.claims import folded
from ..files.converting import Placement, convert_sky
from ..files.exporting.options import ExportOptions, SunLamp
from ..files.exporting.output import Output
from ..files.staging import check_free, safe_name
from ..files.working_space import to_rec709
from ..scene.timeline import at_frame
from ..settings import settings_of
from ..settings.common import USUAL_SIZE
from ..settings.sky import SkySettings
from .options import frames_of


def export_skies(
    scene: bpy.types.Scene, files: ExportOptions, size: int, is_animated: bool
) -> tuple[list[Path], list[str]]:
    """Returns the files that it has written, and warnings. A `size` of 0 is the sky's own."""
    maps = _maps_of(scene, files) if is_animated else [(scene.frame_current, files)]
    outputs = [Output.of(each) for _, each in maps]
    check_free([path for each in outputs for path in each.all_paths(1)], files.overwrite)
    for output in outputs:
        output.check()
    # Only an active depsgraph gives a frame's values back to the World and the settings.
    bpy.context.evaluated_depsgraph_get()
    paths: list[Path] = []
    warnings: list[str] = []
    for frame, each in maps:
        with at_frame(scene, frame):
            written, doubts = export_sky(scene, each, size, settings_of(scene))
        paths += written
        warnings += doubts
    return paths, list(dict.fromkeys(warnings))


def named_frames(scene: bpy.types.Scene) -> list[tuple[int, str]]:
    """Returns the frames of an animated sky: those of the timeline's markers, or else all."""
    markers = sorted((each.frame, each.name) for each in scene.timeline_markers)
    return markers or [(frame, f"{frame:04d}") for frame in frames_of(scene)]


def _maps_of(scene: bpy.types.Scene, files: ExportOptions) -> list[tuple[int, ExportOptions]]:
    maps = [(frame, files.with_suffix(name)) for frame, name in named_frames(scene)]
    if len({folded(safe_name(each.name)) for _, each in maps}) < len(maps):
        raise CubemapError(f"Two timeline markers give the same name; rename one: {files.folder}")
    return maps


def export_sky(
    scene: bpy.types.Scene, files: ExportOptions, size: int, sky: SkySettings | None
) -> tuple[list[Path], list[str]]:
    """Writes one sky, or without one the World. Returns the files, and warnings."""
    live_world.look_again()
    if sky:
        read, own = SkySource.of_settings(sky, scene.library).read(size or USUAL_SIZE)
        placement = Placement(own.rotation + sky.sky_rotation, own.strength * sky.sky_strength)
    else:
        read, placement = live_world.WorldState.of(scene.world).read(size or USUAL_SIZE)
    ground = ground_of(scene) if files.kit else None
    output = Output.of(replace(files, ground=ground, own_sun=_own_sun(scene)))
    most, warnings = output.size_for(read.natural_size), []
    if size > most:
        warnings.append(f"The sky has detail for {most} px, so it was not written at {size}")
    if sky and settings_of(scene).sky_blur:
        warnings.append("The sky was written sharp, since it also lights the scene")
    done = convert_sky(read, output, min(size or most, most), FASTEST, placement, is_shown=True)
    return done.paths, warnings + done.warnings


def _own_sun(scene: bpy.types.Scene) -> SunLamp | None:
    lamp = settings_of(scene).shining_sun_lamp
    if lamp is None:
        return None
    lamp = lamp.evaluated_get(bpy.context.evaluated_depsgraph_get())
    light = cast(bpy.types.SunLight, lamp.data)
    irradiance = to_rec709(np.array([[light.color]], np.float32) * light.energy)[0, 0]
    return SunLamp(lamp.matrix_world.col[2].xyz.normalized()[:], irradiance.tolist())
