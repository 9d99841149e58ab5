"""What each command does. It returns the lines to print; its docstring is its help."""

import json
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import asdict, fields, replace
from pathlib import Path
from shlex import quote
from typing import Any, TypeVar

import bpy

from ..bake import farm as farming
from ..bake import job as baking
from ..bake.asking import maps_asked, request_of
from ..bake.picture import Picture
from ..bake.plan import Map, maps_of, maps_of_probes, seen_from
from ..bake.request import Request
from ..bake.saving import save
from ..cubemap import CubemapError
from ..cubemap.layouts import FACE_NAMES
from ..drawing.view import View
from ..files.formats import FORMATS, TICKET_SUFFIX
from ..files.opening import open_sky
from ..files.output import Output
from ..files.reading import Reading
from ..files.staging import check_writable, staged
from .demo import build_demo

_Settings = TypeVar("_Settings", Output, Request)


def demo(options: Namespace) -> list[str]:
    """Build the sample scene, save it, bake it and render a preview."""
    blend, picture = options.folder / "demo.blend", options.folder / "preview.png"
    output = Output(options.folder, "demo", overwrite=options.overwrite)
    check_writable([blend, picture, *output.paths], options.overwrite)
    scene = build_demo()
    with staged([blend], options.overwrite) as (stand_in,):
        bpy.ops.wm.save_as_mainfile(filepath=str(stand_in), copy=True, relative_remap=False)
    Picture(picture, options.overwrite, samples=8).save(_camera_view)
    job = baking.bake(maps_asked(scene.cubemap_studio.bake, bpy.context, output=output))  # type: ignore[attr-defined]
    return _report([blend, picture, *job.written], job.notes + job.warnings)


def info(options: Namespace) -> list[str]:
    """Say how a sky is stored, which picture is which face, and how well the edges join."""
    sky = open_sky(options.input, _reading(options), size=1)
    faces = dict(zip(FACE_NAMES, sky.origins, strict=False))
    if options.json:
        facts = {
            "layout": sky.layout,
            "size": sky.stored_size,
            "faces": faces,
            "edges": [asdict(seam) for seam in sky.seams],
            "findings": sky.findings,
            "warnings": sky.warnings,
        }
        return [json.dumps(facts, indent=2)]
    lines = [sky.summary, f"Layout: {sky.layout}", f"Face size: {sky.stored_size}"]
    lines += [
        f"  {face}  {origin or 'missing'}" for face, origin in faces.items() if origin != face
    ]
    if sky.seams:
        lines.append(f"Edges that join: {sum(seam.joins for seam in sky.seams)} of 12")
    return lines + _report([], sky.warnings)


def convert(options: Namespace) -> list[str]:
    """Turn any cubemap or panorama into the files that an engine wants."""
    output = _output(options, "cubemap")
    output.check()
    sky = open_sky(options.input, _reading(options), options.size)
    warnings = [*sky.warnings, *save(sky.cubemap, output)]
    if (kind := output.folder.suffix[1:].lower()) in FORMATS:
        warnings.append(f"-o names a folder. For a file of that kind, add --format {kind}")
    return [sky.summary, *_report(output.all_paths(sky.cubemap.size), warnings)]


def bake(options: Namespace) -> list[str]:
    """Render a .blend file's scene into cubemaps."""
    job = baking.bake(_maps(options, options.color, options.as_saved), options.say)
    return _report(job.written, job.notes + job.warnings)


def farm(options: Namespace) -> list[str]:
    """Save .blend files whose six frames are the faces, for any render farm."""
    prepared = farming.prepare(_maps(options))
    return [f"blender -b {quote(str(blend))} -f {n[0]}..{n[-1]}" for blend, n in prepared]


def assemble(options: Namespace) -> list[str]:
    """Turn the frames that a farm has returned into a cubemap."""
    name = options.ticket.name.removesuffix(TICKET_SUFFIX)
    output, look = _output(options, name), None
    if not output.is_float and options.color != "srgb":
        scene = _open_blend(options.ticket.with_suffix(".blend"))
        look = scene if options.color or scene.cubemap_studio.bake.color == "LOOK" else None  # type: ignore[attr-defined]
    return _report(*farming.assemble(options.ticket, options.returned, output, look))


def preview(options: Namespace) -> list[str]:
    """Save the add-on's real-time look, as the scene's camera sees it."""
    _open_blend(options.blend)
    picture = Picture(options.output, options.overwrite, options.samples, options.transparent)
    return _report(picture.save(lambda: _camera_view(options.size), options.frames), [])


def _camera_view(size: list[int] | None = None) -> View:
    return View.of_scene(bpy.context.evaluated_depsgraph_get(), size)


def _reading(options: Namespace) -> Reading:
    return Reading(options.source, options.from_layout, options.rgbm, not options.no_mend)


def _open_blend(path: Path) -> bpy.types.Scene:
    if not path.is_file():
        raise CubemapError(f"No such file: {path}")
    try:
        bpy.ops.wm.open_mainfile(filepath=str(path.absolute()), load_ui=False)
    except RuntimeError as error:
        raise CubemapError(f"Damaged, too new, or not a .blend file: {path}") from error
    return bpy.context.scene


def _maps(options: Namespace, color: str | None = None, as_saved: bool = False) -> list[Map]:
    """Origin, size, clipping, overlap and colour default to the Bake panel; `as_saved`, all do."""
    scene = _open_blend(options.blend)
    panel = scene.cubemap_studio.bake  # type: ignore[attr-defined]
    request = request_of(panel, bpy.context)
    if as_saved:
        output = _with_flags(panel.output(panel.name, options.output), options)
    else:
        request = replace(request, engine="scene", samples=None, frames=None)
        output = _output(options, options.probe or options.blend.stem)
    if options.engine not in (None, request.engine):  # The panel's samples are another engine's.
        request = replace(request, samples=None)
    request = _with_flags(
        replace(request, use_look=(color or panel.color.lower()) == "look"), options
    )
    if options.at:
        maps = maps_of(replace(request, viewpoint=tuple(options.at)), output)
    elif options.all_probes:
        maps = maps_of_probes(scene.objects, request, output)
    elif options.probe is None:
        maps = maps_asked(panel, bpy.context, request, output)
    elif options.probe in scene.objects:
        maps = maps_of(seen_from(scene.objects[options.probe], request), output)
    else:
        raise CubemapError(f'No object named "{options.probe}" in the scene of {options.blend}')
    return [
        replace(m, request=replace(m.request, size=options.size or m.request.size)) for m in maps
    ]


def _output(options: Namespace, default_name: str) -> Output:
    output = _with_flags(Output(options.output), options)
    usual = replace(output, name=output.chosen_target.usual_name or default_name)
    return usual if options.name is None else output


def _with_flags(defaults: _Settings, options: Namespace) -> _Settings:
    """Each flag has the name of its field, and is None unless it was given."""
    given: dict[str, Any] = {each.name: vars(options).get(each.name) for each in fields(defaults)}
    return replace(defaults, **{key: value for key, value in given.items() if value is not None})


def _report(paths: Iterable[Path], warnings: Iterable[str]) -> list[str]:
    return [*map(str, paths), *(f"Warning: {warning}" for warning in warnings)]
