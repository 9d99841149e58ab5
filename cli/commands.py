"""What each command does. It returns the lines to print; its docstring is its help."""

import json
from argparse import Namespace
from dataclasses import asdict, fields, replace
from math import asin, cos, degrees, radians, sin
from shlex import quote
from typing import TypeVar

import bpy

from ..bake.farm.assemble import assemble as assemble_frames
from ..bake.farm.prepare import prepare
from ..bake.farm.template import TEMPLATE_SUFFIX
from ..bake.from_settings import named_after_the_file, options_of_panel, tasks_of_panel
from ..bake.job import Bake
from ..bake.level.plan import Plan, plan_for_probes, scene_choices
from ..bake.level.scene_export import SceneChoices
from ..bake.options import BakeOptions
from ..bake.tasks import BakeTask, enabled_probes, seen_from, tasks_of, tasks_of_probes
from ..cubemap import CubemapError
from ..cubemap.finishing import Finish
from ..cubemap.layouts.grids import FACE_NAMES
from ..cubemap.targets import TARGETS
from ..drawing.compression import FASTEST
from ..drawing.offscreen.saving import Picture
from ..drawing.self_check import check_computer
from ..drawing.state.view import View
from ..files.choices import no_effect
from ..files.converting import Conversion, Placement, check_early, finished
from ..files.exporting.options import ExportOptions, Ground, SunLamp
from ..files.exporting.output import Output
from ..files.exporting.sun_lamp import UNKNOWN_STRENGTH, sun_lamp_of, why_no_sun
from ..files.formats import FORMATS, TICKET_SUFFIX
from ..files.importing.discovery import skies_in
from ..files.importing.entries import Folder
from ..files.importing.options import ImportOptions
from ..files.importing.reader import read_sky
from ..files.importing.sky import Panorama, Sky
from ..files.staging import check_writable, staged
from ..settings import settings_of
from .batch import ASSUMED_ENGINE, convert_many
from .demo import build_demo
from .progress import reporting_progress
from .results import PartlyFailedError, listed
from .scene_files import add_framing_camera, apply_flags, open_scene

_Settings = TypeVar("_Settings", ExportOptions, BakeOptions)
# Faces of this size are enough to measure a sun.
_SUN_SIZE = 256


def demo(flags: Namespace) -> list[str]:
    """Build the sample scene, save it, bake it and render a preview."""
    blend, picture = flags.folder / "demo.blend", flags.folder / "preview.png"
    files = ExportOptions(flags.folder, "demo", overwrite=flags.overwrite)
    for_web = replace(files, folder=flags.folder / "level", compact=True)
    check_writable([blend, picture, *Output.of(files).paths], flags.overwrite)
    scene = build_demo()
    options = options_of_panel(settings_of(scene).bake, bpy.context)
    level = Bake(*plan_for_probes(options, for_web, False, SceneChoices(True, 256)))
    level.close()  # It has raised by now if any of its files is in the way.
    with staged([blend], flags.overwrite) as (stand_in,):
        bpy.ops.wm.save_as_mainfile(filepath=str(stand_in), copy=True, relative_remap=False)
    Picture(picture, flags.overwrite, samples=8).save(lambda: _camera_view([640, 360]))
    job = Bake(tasks_of_panel(settings_of(scene).bake, bpy.context, export=files)).run()
    level = Bake(level.tasks, level.level).run()
    written = [blend, picture, *job.written, *level.written]
    serving = f"To serve the level: python3 -m http.server -d {quote(str(for_web.folder))}"
    return [*listed(written, job.notes + job.warnings), *level.warnings, serving]


def info(flags: Namespace) -> list[str]:
    """Say how a sky is stored, which picture is which face, and how well the edges join."""
    read = read_sky(flags.input, _import_options(flags))
    sky = read.resampled(min(read.natural_size, _SUN_SIZE))
    sun = sun_lamp_of(sky.cubemap)
    is_unknown = not sun and why_no_sun(sky.cubemap, sky.is_8bit) == UNKNOWN_STRENGTH
    faces = dict(zip(FACE_NAMES, sky.origins, strict=False))
    if flags.json:
        facts = {
            "layout": sky.layout,
            "size": sky.stored_size,
            "faces": faces,
            "edges": [asdict(seam) for seam in sky.seams],
            "findings": sky.findings,
            "warnings": sky.warnings,
            "has_alpha": sky.alpha is not None,
            "could_be": [choice.layout for choice in sky.choices],
            "sun": {"direction": sun.direction, "irradiance": sun.irradiance} if sun else None,
            "sun_strength_unknown": is_unknown,
        }
        return [json.dumps(facts, indent=2)]
    lines = [sky.summary, f"Layout: {sky.layout}", f"Face size: {sky.stored_size}"]
    lines += [f"  {face}  {name or 'missing'}" for face, name in faces.items() if name != face]
    if sky.seams:
        lines.append(f"Edges that join: {sum(seam.joins for seam in sky.seams)} of 12")
    if sun:
        height, strength = degrees(asin(sun.direction[2])), max(sun.irradiance)
        lines.append(f"Sun: {height:.1f} degrees above the horizon, of strength {strength:.3g}")
    elif is_unknown:
        lines.append(f"Sun: none found. {UNKNOWN_STRENGTH}")
    if sky.is_engine_assumed:
        lines.append(ASSUMED_ENGINE)
    return lines + listed([], sky.warnings)


def convert(flags: Namespace) -> list[str]:
    """Turn any cubemap or panorama into the files that an engine wants."""
    placement = Placement(radians(flags.rotation), flags.strength)
    tilt, reading = tuple(map(radians, flags.tilt)), _import_options(flags)
    finish = Finish(tuple(flags.tint), flags.saturation, tilt, radians(flags.fill_below))

    def conversion_of(read: Sky | Panorama, files: ExportOptions) -> Conversion:
        read, _ = finished(read, Placement(), finish, flags.size and 2 * flags.size)
        return Conversion.of(read, files, flags.size, placement, blur=flags.blur)

    if len(flags.input) > 1:
        files = _export_options(flags, "")
        return convert_many(flags.input, files, reading, conversion_of, flags.say)
    check_early(files := _export_options(flags, "cubemap"))
    (path,) = flags.input
    conversion = conversion_of(read_sky(path, reading), files)
    paths, warnings = conversion.run(FASTEST)
    if (kind := files.folder.suffix[1:].lower()) in FORMATS:
        is_of_kind = kind == conversion.output.format
        advice = "" if is_of_kind else f". For a file of that kind, add --format {kind}"
        warnings.append(f"-o names a folder{advice}")
    notes = [conversion.sky.summary]
    if conversion.sky.is_engine_assumed:
        notes.append(ASSUMED_ENGINE)
    if path.is_dir() and len(skies_in([Folder(path)])) > 1:
        notes.append(f"To convert each sky in the folder, give {path / '*'}")
    return notes + listed(paths, warnings)


def bake(flags: Namespace) -> list[str]:
    """Render a .blend or glTF file's scene into cubemaps."""
    options, files = _bake_options(flags, flags.color, flags.as_saved)
    panel = settings_of(options.scene).bake
    has_origin = bool(flags.at or flags.probe or flags.camera)
    with_scene = flags.with_scene or (flags.as_saved and panel.with_scene and not has_origin)
    if (flags.changed or with_scene) and has_origin:
        raise CubemapError("--changed and --with-scene take all probes, and so no other origin")
    if (flags.no_lightmap or flags.lightmap_size) and not with_scene:
        raise CubemapError("--no-lightmap and --lightmap-size are for --with-scene")
    if flags.all_probes or flags.changed or with_scene:
        saved = scene_choices(panel) if flags.as_saved else SceneChoices()
        has_lightmap = saved.has_lightmap and not flags.no_lightmap
        choices = SceneChoices(has_lightmap, flags.lightmap_size or saved.lightmap_size)
        plan = plan_for_probes(options, files, flags.changed, choices if with_scene else None)
    elif panel.origin == "PROBES" and not has_origin:
        plan = plan_for_probes(options, named_after_the_file(files), False, None)
    else:
        plan = Plan(_tasks(flags, options, files))
    lines = ["Every probe is current"] if flags.changed and not plan.tasks else []
    if plan.tasks or plan.level:
        with reporting_progress(flags.say_aside):
            job = Bake(plan.tasks, plan.level).run(flags.say)
        lines += listed(job.written, job.notes + job.warnings)
    return lines


def farm(flags: Namespace) -> list[str]:
    """Save a .blend file whose frames are the faces, and a job template, for any render farm."""
    blend, frames, warnings = prepare(_tasks(flags, *_bake_options(flags)))
    for warning in warnings:  # Not among the lines, which scripts run.
        flags.say_aside(f"Warning: {warning}")
    return [f"blender -b {quote(str(blend))} -f {frames[0]}..{frames[-1]}"]


def assemble(flags: Namespace) -> list[str]:
    """Turn the frames that a farm has returned into a cubemap."""
    if flags.ticket.name.endswith(TEMPLATE_SUFFIX):
        raise CubemapError(f"This is the template; give the {TICKET_SUFFIX} file: {flags.ticket}")
    name = flags.ticket.name.removesuffix(TICKET_SUFFIX)
    files, look = _export_options(flags, name), None
    doubts: list[str] = []
    if reason := Output.of(files).idle_choices().get("color"):
        doubts = [no_effect("color", reason)] if flags.color else []
    elif flags.color != "srgb":
        scene, doubts, _ = open_scene(flags.ticket.with_suffix(".blend"))
        look = scene if flags.color or settings_of(scene).bake.color == "LOOK" else None
    written, warnings = assemble_frames(flags.ticket, flags.returned, files, look)
    return listed(written, doubts + warnings)


def preview(flags: Namespace) -> list[str]:
    """Save the add-on's real-time look, through the scene's camera or one that frames it all."""
    scene, doubts, model_files = open_scene(flags.blend)
    doubts += apply_flags(scene, flags)
    if scene.camera is None:
        add_framing_camera(scene, flags.size)
    how = flags.overwrite, flags.samples, flags.transparent
    picture = Picture(flags.output, *how, model_files=model_files)
    paths, warnings = picture.save(lambda: _camera_view(flags.size), flags.frames)
    return listed(paths, doubts + warnings)


def check(flags: Namespace) -> list[str]:
    """Draw each feature off screen and compare it with arithmetic. Exits with 1 if any fails."""
    report = check_computer()
    text = report.as_json() if flags.json else report.as_text()
    if not report.passed:
        raise PartlyFailedError(text)
    return [text]


def _camera_view(size: list[int] | None = None) -> View:
    return View.of_scene(bpy.context.evaluated_depsgraph_get(), size)


def _import_options(flags: Namespace) -> ImportOptions:
    mends = not flags.no_mend
    return ImportOptions(flags.made_for, flags.from_layout, flags.rgbm, mends, alpha=flags.alpha)


def _bake_options(
    flags: Namespace, color: str | None = None, as_saved: bool = False
) -> tuple[BakeOptions, ExportOptions]:
    """Origin, size, clipping, overlap and colour default to the panel; `as_saved`, all do."""
    scene, doubts, model_files = open_scene(flags.blend)
    for warning in doubts + apply_flags(scene, flags):
        flags.say_aside(f"Warning: {warning}")
    panel = settings_of(scene).bake
    panel.origin = panel.origin if flags.camera is None else "CAMERA"
    options = options_of_panel(panel, bpy.context)
    given = (flag for flag in ("color", "lighting", "overlap") if vars(flags).get(flag) is not None)
    chosen = dict.fromkeys([*(options.chosen if as_saved else ()), *given])
    options = replace(options, model_files=model_files, chosen=tuple(chosen))
    if as_saved:
        files = _with_flags(panel.export_options(panel.name, flags.output), flags)
    else:
        options = replace(options, engine="scene", samples=None, frames=None)
        options = replace(options, as_shown=False, transparent=False)
        files = _export_options(flags, flags.probe or flags.blend.stem)
    if flags.sky or model_files:  # A model has no World.
        options = replace(options, as_shown=True)
    if flags.engine not in (None, options.engine):  # The panel's samples are another engine's.
        options = replace(options, samples=None)
    use_look = (color or panel.color.lower()) == "look"
    options = replace(options, use_look=use_look, is_size_fixed=bool(flags.size))
    return _with_flags(options, flags), files


def _tasks(flags: Namespace, options: BakeOptions, files: ExportOptions) -> list[BakeTask]:
    scene = options.scene
    if flags.at:
        return tasks_of(replace(options, viewpoint=tuple(flags.at)), files)
    if flags.all_probes:
        return tasks_of_probes(enabled_probes(options), options, files)
    if flags.probe is None:
        return tasks_of_panel(settings_of(scene).bake, bpy.context, options, files)
    if flags.probe not in scene.objects:
        raise CubemapError(f'No object named "{flags.probe}" in the scene of {flags.blend}')
    return tasks_of(seen_from(scene.objects[flags.probe], options), files)


def _export_options(flags: Namespace, default_name: str) -> ExportOptions:
    options = _with_flags(ExportOptions(flags.output), flags)
    if sizes := vars(flags).get("ground"):
        options = replace(options, ground=Ground(*sizes))
    if given := vars(flags).get("sun_at"):
        heading, height = map(radians, given[:2])
        direction = cos(heading) * cos(height), sin(heading) * cos(height), sin(height)
        options = replace(options, sun=True, own_sun=SunLamp(direction, 3 * [abs(given[2])]))
    if flags.name is None:
        return replace(options, name=TARGETS[options.target].usual_name or default_name)
    return options


def _with_flags(defaults: _Settings, flags: Namespace) -> _Settings:
    """Each flag has the name of its field, and is None unless it was given."""
    names = {field.name for field in fields(defaults)}
    given = {key: value for key, value in vars(flags).items() if key in names and value is not None}
    return replace(defaults, **given)
