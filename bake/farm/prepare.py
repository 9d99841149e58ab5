"""Baking on a render farm: a .blend file whose six frames are the faces, and the way back.

The frames have to show one moment, so time is stretched until they lie within a few thousandths
of a frame. A driver, simple enough to run where scripts may not, turns the camera.
"""

import json
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy

from ..cubemap import CubemapError
from ..cubemap.errors import about
from ..files.formats import TICKET_SUFFIX
from ..files.output import Output
from ..files.staging import check_writable, safe_name, staged
from .engines import PREVIEW, is_eevee
from .plan import Map
from .saving import save_render
from .stage import at_frame, face_rotations, margin_of, read_faces, stage_for

# Blender's limits.
_MOST_STRETCH, _LAST_FRAME = 900, 1_048_574


def prepare(maps: Sequence[Map]) -> list[tuple[Path, range]]:
    """Saves a .blend file and a ticket for each map. Returns each .blend file with its frames."""
    stems = [each.output.folder / (safe_name(each.output.name) or Output.name) for each in maps]
    paths = [Path(f"{stem}{end}") for stem in stems for end in (".farm.blend", TICKET_SUFFIX)]
    check_writable(paths, maps[0].output.overwrite)
    with staged(paths, maps[0].output.overwrite) as stand_ins:
        pairs = zip(maps, stand_ins[::2], stand_ins[1::2], strict=True)
        return list(zip(paths[::2], [_prepare(*each) for each in pairs], strict=True))


def _prepare(each: Map, blend: Path, ticket: Path) -> range:
    request, name = each.request, ticket.name.removesuffix(TICKET_SUFFIX)
    if request.engine == PREVIEW:
        raise CubemapError("A farm cannot render the Preview engine, which needs the add-on")
    with (
        tempfile.TemporaryDirectory() as unused,
        at_frame(request.scene, each.frame),
        stage_for(request, Path(unused)) as stage,
    ):
        frames = _faces_as_frames(stage)
        stage.render.filepath = f"//{_frames_folder(name)}/face_"
        stage.render.image_settings.exr_codec = "ZIP"
        stage.render.use_overwrite, stage.render.use_placeholder = True, False
        bpy.data.libraries.write(str(blend), {stage}, path_remap="ABSOLUTE", compress=True)
    content = {
        "format": 1,
        "frames": list(frames),
        "size": request.size,
        "margin": margin_of(request),
        "may_have_seams": is_eevee(request),
    }
    ticket.write_text(json.dumps(content, indent=2) + "\n")
    return frames


def _frames_folder(name: str) -> str:
    return f"{name.replace('#', '_')}_frames"  # Blender would put the frame number for a "#".


def _faces_as_frames(stage: Any) -> range:
    render = stage.render
    moment = stage.frame_current * render.frame_map_old / render.frame_map_new
    stretch = min(_MOST_STRETCH, int((_LAST_FRAME - 6) / max(moment, 1)))
    if moment < 0:
        raise CubemapError(f"A farm cannot render the negative frame {stage.frame_current}")
    first = round(moment * stretch)
    render.frame_map_old, render.frame_map_new = 1, stretch
    stage.frame_end, stage.frame_start, stage.frame_current = first + 5, first, first
    stage.frame_step, render.use_multiview, render.use_motion_blur = 1, False, False
    # Terse, since an expression may have only 255 characters.
    face = f"round(frame*{stretch})"
    for axis, curve in enumerate(stage.camera.driver_add("rotation_euler")):
        angles = (
            f"{turn[axis]:.6f}*({face}=={n})"
            for n, turn in enumerate(face_rotations(), first)
            if turn[axis]
        )
        curve.driver.expression = "+".join(angles) or "0"
    return range(first, first + 6)


def assemble(
    ticket: Path, returned: Path | None, output: Output, look: bpy.types.Scene | None
) -> tuple[list[Path], list[str]]:
    """Returns the files and the warnings. Without `returned`, the frames lie beside the ticket."""
    frames, size, margin, may_have_seams = _read_ticket(ticket)
    name = ticket.name.removesuffix(TICKET_SUFFIX)
    returned = returned or ticket.with_name(_frames_folder(name))
    found = _frames_in(returned)
    if missing := [str(frame) for frame in frames if frame not in found]:
        raise CubemapError(f"Frames {', '.join(missing)} are missing as EXR files in: {returned}")
    if doubles := [found[frame] for frame in frames if len(found[frame]) > 1]:
        raise CubemapError(
            f"Two files have the same frame number: {doubles[0][0]} and {doubles[0][1]}"
        )
    output = output.for_renders()
    output.check(size)
    wide = read_faces([found[frame][0] for frame in frames], size + 2 * margin)
    return output.all_paths(size), save_render(wide, margin, output, look, may_have_seams)


def _read_ticket(ticket: Path) -> tuple[list[int], int, int, bool]:
    with about(ticket):
        try:
            content = json.loads(ticket.read_bytes())
            if content["format"] != 1:
                raise CubemapError(f"This version cannot read the format {content['format']!r}")
            frames, size, margin = content["frames"], content["size"], content["margin"]
            is_sound = len(frames) == 6 and all(type(n) is int for n in (*frames, size, margin))
            if not (is_sound and size > 0 <= margin):
                raise CubemapError("The six frames, the size and the margin must be whole numbers")
            return frames, size, margin, bool(content["may_have_seams"])
        except json.JSONDecodeError as error:
            raise CubemapError(f"The JSON is damaged in line {error.lineno}") from error
        except (UnicodeError, LookupError, TypeError) as error:
            raise CubemapError("Not a farm ticket") from error


def _frames_in(folder: Path) -> dict[int, list[Path]]:
    """Farms rename the files, but keep the frame number at the end."""
    found: dict[int, list[Path]] = {}
    for path in sorted(folder.glob("*")):
        if match := re.fullmatch(r"(?!\.).*?(\d+)\.exr", path.name, re.IGNORECASE):
            found.setdefault(int(match[1]), []).append(path)
    return found
