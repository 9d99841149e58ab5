"""Turning the frames that a farm has returned into the files of a job's cubemaps."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np

from ...blender_types import required
from ...cubemap import CubemapError
from ...cubemap.arrays import Floats
from ...cubemap.containers import exr
from ...cubemap.mending.seams import JOINS_BELOW, cube_misfits
from ...files.codecs.pictures import mapped, read_picture
from ...files.exporting.options import ExportOptions
from ...files.exporting.output import Output
from ...files.exporting.plan import ExportPlan, Part
from ...files.formats import TICKET_SUFFIX
from ...files.working_space import to_working_space
from ...scene.timeline import at_frame
from ..postprocess import save_render
from .job_scene import WITHOUT_STRIPS, copy_name, stamp_of
from .ticket import FarmMap, Ticket, frames_folder

_MOST_LISTED = 12


def assemble(
    path: Path, returned: Path | None, export: ExportOptions, look: bpy.types.Scene | None
) -> tuple[list[Path], list[str]]:
    """Returns the files and the warnings. Without `returned`, the frames lie beside the ticket."""
    ticket = Ticket.read(path)
    usual_folder = frames_folder(path.name.removesuffix(TICKET_SUFFIX), not ticket.job)
    frames = _frames_of(ticket, returned or path.with_name(usual_folder))
    outputs = []
    for farm_map in ticket.maps:
        named = export.with_suffix(farm_map.suffix) if farm_map.suffix else export
        transparent = farm_map.finishing.transparent
        outputs.append(Output.of(replace(named, probe=farm_map.probe, transparent=transparent)))
    faces = [[frames[number] for number in farm_map.frames] for farm_map in ticket.maps]
    parts = [
        Part.of(output, farm_map.size, f'the map "{farm_map.suffix}"')
        for farm_map, output in zip(ticket.maps, outputs, strict=True)
    ]
    warnings = []
    plan = ExportPlan(parts, export.overwrite, frozenset([path, *frames.values()]))
    with plan.reserved() as writing:
        if ticket.maps[1:]:  # No map is written unless all of them can be.
            for farm_map, paths in zip(ticket.maps, faces, strict=True):
                _edge_warnings(_read_faces(paths, ticket.width, farm_map), farm_map, paths)
        for number, (farm_map, paths) in enumerate(zip(ticket.maps, faces, strict=True)):
            wide, output = _read_faces(paths, ticket.width, farm_map), outputs[number]
            warnings += _edge_warnings(wide, farm_map, paths)
            # The farm's file has the look of each map's own moment.
            own_look = look and bpy.data.scenes.get(copy_name(ticket.job or "", number), look)
            scene = own_look or required(bpy.context.scene)
            time = farm_map.time if own_look and farm_map.time is not None else scene.frame_current
            with at_frame(scene, time):
                warnings += save_render(wide, farm_map.finishing, output, own_look, writing)
    return writing.written, list(dict.fromkeys(warnings))


def _frames_of(ticket: Ticket, folder: Path) -> dict[int, Path]:
    """Finds the frames by their numbers, which farms keep at the end when they rename files."""
    found: dict[int, list[Path]] = {}
    for path in sorted(folder.glob("*")):
        if match := re.fullmatch(r"(?!\.).*?(\d+)\.exr", path.name, re.IGNORECASE):
            found.setdefault(int(match[1]), []).append(path)
    wanted = [number for farm_map in ticket.maps for number in farm_map.frames]
    if missing := [str(number) for number in wanted if number not in found]:
        listed = ", ".join(missing[:_MOST_LISTED]) + (" and more" if missing[_MOST_LISTED:] else "")
        raise CubemapError(f"Frames {listed} are missing as EXR files in: {folder}")
    for number in wanted:
        first, *others = found[number]
        if others:
            raise CubemapError(f"Two files have the same frame number: {first} and {others[0]}")
        _check_stamp(first, number, ticket.job)
    return {number: found[number][0] for number in wanted}


def _check_stamp(path: Path, number: int, job: str | None) -> None:
    with mapped(path) as data:
        stamp = exr.attributes(data)
        if job and stamp.get(b"Note") != stamp_of(job).encode():
            raise CubemapError("The frame is damaged, or of another job or an earlier Prepare")
        if (stated := stamp.get(b"Frame", b"")).isdigit() and int(stated) != number:
            raise CubemapError(f"The file was renamed, and holds the frame {int(stated)}")


def _read_faces(paths: Sequence[Path], width: int, farm_map: FarmMap) -> Floats:
    faces = []
    for path in paths:
        picture = read_picture(path, with_alpha=farm_map.finishing.transparent)
        if picture.shape[:2] != (width, width):
            raise CubemapError(f"The frame should be {width} x {width} pixels: {path}")
        mean = to_working_space(picture[..., :3]).mean(axis=(0, 1))
        if np.allclose(mean, WITHOUT_STRIPS, atol=0.01):
            problem = "The farm has switched the Sequencer off, which this job needs"
            raise CubemapError(f"{problem}: {path}")
        faces.append(picture[-farm_map.width :, : farm_map.width])
    return np.stack(faces)


def _edge_warnings(wide: Floats, farm_map: FarmMap, paths: Sequence[Path]) -> list[str]:
    """A box-shaped room can have its corners on the edges, so only equal faces are refused."""
    margin = farm_map.finishing.margin
    faces = wide[:, margin : farm_map.width - margin, margin : farm_map.width - margin, :3]
    apart = int((cube_misfits(list(faces)) >= JOINS_BELOW).sum())
    if apart and np.allclose(faces, faces[0], atol=1e-3):
        problem = "All six frames show one view; the farm set a camera of its own"
        raise CubemapError(f"{problem}: {paths[0]}")
    return [f"{apart} of 12 edges do not join, from the frame {paths[0]} on"] if apart > 2 else []
