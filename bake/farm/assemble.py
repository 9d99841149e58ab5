"""Turning the frames that a farm has returned into a cubemap's files."""

import re
from pathlib import Path

import bpy

from ...cubemap import CubemapError
from ...files.exporting.options import ExportOptions
from ...files.exporting.output import Output
from ...files.formats import TICKET_SUFFIX
from ..postprocess import save_render
from ..renderers.scene_copy import read_faces
from .ticket import Ticket, frames_folder


def assemble(
    path: Path, returned: Path | None, export: ExportOptions, look: bpy.types.Scene | None
) -> tuple[list[Path], list[str]]:
    """Returns the files and the warnings. Without `returned`, the frames lie beside the ticket."""
    ticket = Ticket.read(path)
    returned = returned or path.with_name(frames_folder(path.name.removesuffix(TICKET_SUFFIX)))
    found = _frames_in(returned)
    if missing := [str(frame) for frame in ticket.frames if frame not in found]:
        raise CubemapError(f"Frames {', '.join(missing)} are missing as EXR files in: {returned}")
    if doubles := [found[frame] for frame in ticket.frames if len(found[frame]) > 1]:
        raise CubemapError(
            f"Two files have the same frame number: {doubles[0][0]} and {doubles[0][1]}"
        )
    output = Output.of(export.for_renders())
    output.check(ticket.size)
    wide = read_faces([found[frame][0] for frame in ticket.frames], ticket.size + 2 * ticket.margin)
    warnings = save_render(wide, ticket.margin, output, look, ticket.may_have_seams)
    return output.all_paths(ticket.size), warnings


def _frames_in(folder: Path) -> dict[int, list[Path]]:
    """Finds the frames by their numbers, which farms keep at the end when they rename files."""
    found: dict[int, list[Path]] = {}
    for path in sorted(folder.glob("*")):
        if match := re.fullmatch(r"(?!\.).*?(\d+)\.exr", path.name, re.IGNORECASE):
            found.setdefault(int(match[1]), []).append(path)
    return found
