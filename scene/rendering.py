"""Having Blender render a scene of our own making, without touching the one that is open."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import addon_utils
import bpy

from ..blender_types import in_scene, required
from ..cubemap import CubemapError
from ..cubemap.arrays import Floats
from ..files.codecs.pictures import read_picture, set_image_format
from .temporary import temporary_blocks

# What no render of ours wants. Freestyle's lines would follow the borders of a cube's faces.
_EXTRAS = "border", "compositing", "sequencer", "freestyle", "render_cache", "single_layer"
WITHOUT_EXTRAS = {f"use_{name}": False for name in _EXTRAS}
_RENDER_EVENTS = ("init", "pre", "post", "write", "stats", "complete", "cancel")


def check_cycles() -> None:
    if not addon_utils.check("cycles")[1]:
        raise CubemapError("Cycles is switched off in Preferences > Add-ons")


@contextmanager
def render_errors() -> Iterator[None]:
    """Turns a failure of one of Blender's render operators into one line."""
    try:
        yield
    except RuntimeError as error:
        cause = " ".join(str(error).removeprefix("Error: ").split())
        raise CubemapError(f"Blender could not render the scene: {cause}") from error


def render(scene: bpy.types.Scene, saves: bool = True) -> None:
    """Renders a scene at its own frame, and waits for it.

    Blender takes the frame from the context's scene, and afterwards evaluates that one's
    animation, which would undo an unkeyed pose. So an empty scene stands in the context.
    """
    with temporary_blocks() as created, render_errors():
        created.append(idle := bpy.data.scenes.new("Cubemap"))
        idle.frame_current, idle.frame_subframe = scene.frame_current, scene.frame_subframe
        with in_scene(idle):
            bpy.ops.render.render(scene=scene.name, write_still=saves)


@contextmanager
def unannounced() -> Iterator[None]:
    """Keeps add-ons that save, count or announce renders from taking ours for the user's."""
    events = [getattr(bpy.app.handlers, f"render_{name}") for name in _RENDER_EVENTS]
    handlers = [list(event) for event in events]
    for event in events:
        event.clear()
    try:
        yield
    finally:
        for event, own in zip(events, handlers, strict=True):
            event[:0] = own


def small_scene(created: list[bpy.types.ID], samples: int) -> bpy.types.Scene:
    """Returns an empty scene for Cycles, which shows light as it is. `created` gains it."""
    check_cycles()
    created.append(scene := bpy.data.scenes.new("Cubemap"))
    scene.frame_current = required(bpy.context.scene).frame_current
    scene.render.engine = "CYCLES"  # type: ignore[assignment]
    cycles = required(scene.cycles)
    cycles.samples, cycles.use_denoising, cycles.use_adaptive_sampling = samples, False, False
    set_image_format(scene, "OPEN_EXR", "32")
    scene.render.image_settings.exr_codec = "NONE"
    return scene


def render_small(scene: bpy.types.Scene) -> Floats:
    """Returns the picture of a `small_scene` in linear Rec.709, top row first."""
    before = set(bpy.data.images)
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        temporary_blocks() as created,
        unannounced(),
    ):
        scene.render.filepath = str(path := Path(scratch, "render.exr"))
        render(scene)
        created += set(bpy.data.images) - before  # Render Result
        return read_picture(path)
