"""Writing a scene's sky as it is shown, without the scene."""

import re
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np

from ..blender_types import required
from ..drawing.compression import FASTEST
from ..files.converting import Conversion, Placement, output_for
from ..files.exporting.options import ExportOptions, SunLamp
from ..files.exporting.output import LARGEST_LIGHT, Output
from ..files.exporting.plan import ExportPlan, Part
from ..files.working_space import to_rec709
from ..scene.dependencies import Dependencies, files_of_blend
from ..scene.lamps import Lamp
from ..scene.rendered import sun_lamp_of
from ..scene.sky.choice import ChosenSky, SkySource, ground_of
from ..scene.sky.world import WorldPicture, WorldState, look_again, plain_picture
from ..scene.timeline import frame_kept, go_to
from ..settings import settings_of
from ..settings.common import USUAL_SIZE
from .options import frames_of

# What Blender calls a marker that nobody has named.
_UNNAMED = re.compile(r"F_-?\d+|\s*")


def export_skies(
    context: bpy.types.Context, files: ExportOptions, size: int, is_animated: bool
) -> tuple[list[Path], list[str]]:
    """Returns the files that it has written, and warnings. A `size` of 0 is the sky's own."""
    scene, view_layer = required(context.scene), required(context.view_layer)
    frames = named_frames(scene) if is_animated else [(scene.frame_current, "")]
    settings, warnings = settings_of(scene), []
    if is_animated and len(frames) != len(frames_of(scene)):
        warnings.append(f"There is a sky for each named marker ({len(frames)}), not for each frame")
    # Only an active depsgraph gives a frame's values back to the World and the settings.
    context.evaluated_depsgraph_get()

    def sky_at(frame: int) -> ChosenSky:
        go_to(scene, frame)
        look_again()
        return ChosenSky.of(settings, scene.world)

    def conversion_at(frame: int, name: str) -> Conversion:
        sky, lamp = sky_at(frame), sun_lamp_of(scene, view_layer) if files.sun else None
        named = files.with_suffix(name) if is_animated else files
        return conversion_of(sky, replace(named, ground=ground), size, lamp, warnings, strength)

    with frame_kept(scene):
        ground = ground_of(scene) if files.kit else None
        skies = [sky_at(frame) for frame, _ in frames]
        strength = max(sky.placement.strength * sky.finish.gain for sky in skies)
        first = conversion_at(*frames[0])
        parts = [] if is_animated else [first.part]
        for _, name in frames if is_animated else ():
            output = Output.of(replace(first.output.options, name=files.with_suffix(name).name))
            parts.append(Part.of(output, first.size, f'the marker "{name}"'))
        inputs = frozenset[Path]().union(first.sky.files, *(sky.source.files for sky in skies))
        inputs |= files_of_blend(Dependencies().of(scene))
        with ExportPlan(parts, files.overwrite, inputs).reserved() as writing:
            warnings += first.write(FASTEST, writing)
            for frame, name in frames[1:]:
                warnings += conversion_at(frame, name).write(FASTEST, writing)
    return writing.written, list(dict.fromkeys(warnings))


def named_frames(scene: bpy.types.Scene) -> list[tuple[int, str]]:
    """Returns the frames of an animated sky: those of the named markers, or else all.

    Markers that switch cameras are for the edit, and name no sky.
    """
    markers = (marker for marker in scene.timeline_markers if not marker.camera)
    named = sorted((own.frame, own.name) for own in markers if not _UNNAMED.fullmatch(own.name))
    return named or [(frame, f"{frame:04d}") for frame in frames_of(scene)]


def conversion_of(
    sky: ChosenSky,
    files: ExportOptions,
    size: int,
    sun_lamp: Lamp | None,
    warnings: list[str],
    greatest_strength: float = 0,
) -> Conversion:
    """Reads a sky for writing, at no more than its own size. `warnings` hears if that is less."""
    read, placement = sky.read(size or USUAL_SIZE)
    read = replace(read, is_8bit=False) if greatest_strength > 1 else read  # All frames alike.
    own_sun = None
    if sun_lamp:
        irradiance = to_rec709(np.array([[sun_lamp.intensity]], np.float32))[0, 0]
        own_sun = SunLamp(np.negative(sun_lamp.axis).tolist(), irradiance.tolist())
    files = replace(files, own_sun=own_sun)
    most = output_for(read, files, placement.strength, False).size_for(read.natural_size)
    if size > most:
        warnings.append(f"The sky has detail for {most} px, so it was not written at {size}")
    size = min(size or most, most)
    is_lit = files.kit or files.prefilter
    light = sky.light(min(size, LARGEST_LIGHT)) if is_lit else None
    return Conversion.of(read, files, size, placement, light, sky.blur)


def picture_of_world(world: bpy.types.World, folder: Path) -> WorldPicture:
    """Returns the World's own file, or else writes one. Its name tells its World from any other."""
    look_again()
    state = WorldState.of(world)
    read, placement = SkySource(None, world=state).read(USUAL_SIZE)
    if read.is_plain_panorama:
        return required(plain_picture(world))
    files = ExportOptions(folder, f"world_{state.digest[:8]}", "blender", overwrite=True)
    paths, _ = Conversion.of(read, files, None, placement).run(FASTEST)
    return WorldPicture(paths[0], Placement())
