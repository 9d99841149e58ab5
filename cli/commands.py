"""What each command does. It returns the lines to print; its docstring is its help."""

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

import bpy

from .. import bake as baking
from ..bake.request import Viewpoint
from ..cubemap import CubemapError
from ..cubemap.targets import TARGETS
from ..files.export import Output, export
from ..files.opening import open_sky


def demo(options: Namespace) -> list[str]:
    """Build the sample scene, save it, bake it and render a preview."""
    return []


def convert(options: Namespace) -> list[str]:
    """Turn any cubemap or panorama into the files that an engine wants."""
    output = _output(options, "cubemap")
    output.check()
    sky = open_sky(options.input, options.size)
    return _report(output.paths, export(sky.cubemap, output))


def bake(options: Namespace) -> list[str]:
    """Render a .blend file's scene into a cubemap."""
    scene = _open_blend(options.blend)
    panel = scene.cubemap_studio.bake
    request = baking.Request(
        scene,
        bpy.context.view_layer,
        _viewpoint(options, scene),
        hide_viewpoint=bool(options.probe) or panel.origin == "OBJECT",
        engine=options.engine,
        size=options.size or panel.size,
        samples=options.samples,
        clip_start=panel.clip_start,
        clip_end=panel.clip_end,
        use_look=(options.color or panel.color.lower()) == "look",
        frames=options.frames,
    )
    job = baking.bake(request, _output(options, options.probe or options.blend.stem))
    return _report(job.written, job.warnings)


def preview(options: Namespace) -> list[str]:
    """Save the add-on's real-time look, as the scene's camera sees it."""
    return []


def _open_blend(path: Path) -> bpy.types.Scene:
    if not path.is_file():
        raise CubemapError(f"No such file: {path}")
    try:
        bpy.ops.wm.open_mainfile(filepath=str(path.absolute()), load_ui=False)
    except RuntimeError as error:
        raise CubemapError(f"Damaged, too new, or not a .blend file: {path}") from error
    return bpy.context.scene


def _viewpoint(options: Namespace, scene: bpy.types.Scene) -> Viewpoint:
    if options.at:
        return tuple(options.at)
    if options.probe is None:
        return scene.cubemap_studio.bake.viewpoint(bpy.context)
    if options.probe not in scene.objects:
        raise CubemapError(f'No object named "{options.probe}" in the scene of {options.blend}')
    return scene.objects[options.probe]


def _output(options: Namespace, default_name: str) -> Output:
    name = TARGETS[options.target].usual_name or default_name
    return Output(
        options.output,
        name if options.name is None else options.name,
        options.target,
        options.layout,
        options.format,
        options.overwrite,
    )


def _report(paths: Iterable[Path], warnings: Iterable[str]) -> list[str]:
    return [*map(str, paths), *(f"Warning: {warning}" for warning in warnings)]
