"""Saving a .blend file whose six frames are the faces.

The frames have to show one moment, so time is stretched until they lie within a few thousandths
of a frame. A driver, simple enough to run where scripts may not, turns the camera.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import cast

import bpy

from ...blender_types import required
from ...cubemap import CubemapError
from ...drawing.offscreen.timeline import at_frame
from ...files.exporting.options import DEFAULT_NAME
from ...files.formats import TICKET_SUFFIX
from ...files.staging import check_writable, safe_name, staged
from ..renderers.scene_copy import face_rotations, margin_of, scene_copy
from ..renderers.setup import PREVIEW, is_eevee
from ..tasks import BakeTask
from .ticket import Ticket, frames_folder

# Blender's limits.
_MOST_STRETCH, _LAST_FRAME = 900, 1_048_574


def prepare(tasks: Sequence[BakeTask]) -> list[tuple[Path, range]]:
    """Saves a .blend file and a ticket for each map. Returns each .blend file with its frames."""
    stems = [task.output.folder / (safe_name(task.output.name) or DEFAULT_NAME) for task in tasks]
    paths = [Path(f"{stem}{end}") for stem in stems for end in (".farm.blend", TICKET_SUFFIX)]
    check_writable(paths, tasks[0].output.overwrite)
    with staged(paths, tasks[0].output.overwrite) as stand_ins:
        pairs = zip(tasks, stand_ins[::2], stand_ins[1::2], strict=True)
        return list(zip(paths[::2], [_prepare(*task) for task in pairs], strict=True))


def _prepare(task: BakeTask, blend: Path, ticket: Path) -> range:
    options, name = task.options, ticket.name.removesuffix(TICKET_SUFFIX)
    if options.engine == PREVIEW:
        raise CubemapError("A farm cannot render the Preview engine, which needs the add-on")
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as unused,
        at_frame(options.scene, task.frame),
        scene_copy(options, Path(unused)) as copy,
    ):
        frames = _faces_as_frames(copy)
        copy.render.filepath = f"//{frames_folder(name)}/face_"
        copy.render.image_settings.exr_codec = "ZIP"
        copy.render.use_overwrite, copy.render.use_placeholder = True, False
        bpy.data.libraries.write(str(blend), {copy}, path_remap="ABSOLUTE", compress=True)
    Ticket(list(frames), options.size, margin_of(options), is_eevee(options)).write(ticket)
    return frames


def _faces_as_frames(copy: bpy.types.Scene) -> range:
    render = copy.render
    moment = copy.frame_current * render.frame_map_old / render.frame_map_new
    stretch = min(_MOST_STRETCH, int((_LAST_FRAME - 6) / max(moment, 1)))
    if moment < 0:
        raise CubemapError(f"A farm cannot render the negative frame {copy.frame_current}")
    first = round(moment * stretch)
    render.frame_map_old, render.frame_map_new = 1, stretch
    copy.frame_end, copy.frame_start, copy.frame_current = first + 5, first, first
    copy.frame_step, render.use_multiview, render.use_motion_blur = 1, False, False
    # Terse, since an expression may have only 255 characters.
    face = f"round(frame*{stretch})"
    for axis, curve in enumerate(
        cast(list[bpy.types.FCurve], required(copy.camera).driver_add("rotation_euler"))
    ):
        angles = (
            f"{turn[axis]:.6f}*({face}=={n})"
            for n, turn in enumerate(face_rotations(), first)
            if turn[axis]
        )
        required(curve.driver).expression = "+".join(angles) or "0"
    return range(first, first + 6)
