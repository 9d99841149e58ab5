"""The scene that a farm renders. Its frames are the faces of all of a job's maps.

Each frame is a scene strip, which names a copy of the user's scene, a moment and a camera. A
submitter overrides only the outer scene, whose camera, engine, samples and time do not matter.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import cast

import bpy
from bpy.types import Scene

from ...blender_types import required
from ...scene.temporary import temporary_blocks
from ...settings import settings_of
from ..renderers.scene_copy import set_output
from .saving import replace_path

# What the frames show if a farm has switched the sequencer off.
WITHOUT_STRIPS = (0.9, 0.0, 0.7)


def stamp_of(job: str) -> str:
    return f"Cubemap Studio job {job}"


def copy_name(job: str, number: int) -> str:
    return f"Map {number + 1} of {job[:8]}"


@contextmanager
def job_scene(job: str, copies: Sequence[Scene], frames_path: str) -> Iterator[Scene]:
    name = "Cubemap Job"
    with temporary_blocks() as created:
        created += [scene := bpy.data.scenes.new(name), world := bpy.data.worlds.new(name)]
        created += [lens := bpy.data.cameras.new(name), camera := bpy.data.objects.new(name, lens)]
        scene.collection.objects.link(camera)  # Submitters want one.
        scene.camera, scene.world = camera, world
        world.color = WITHOUT_STRIPS
        for node in world.node_tree.nodes if world.node_tree else ():
            if node.type == "BACKGROUND":
                node.inputs["Color"].default_value = (*WITHOUT_STRIPS, 1)
        _set_render(scene, job, copies, frames_path)
        for number, copy in enumerate(copies):
            copy.name = copy_name(job, number)
            _add_strips(scene, copy, 6 * number + 1)
        yield scene


def _set_render(scene: Scene, job: str, copies: Sequence[Scene], path: str) -> None:
    render, size = scene.render, max(copy.render.resolution_x for copy in copies)
    set_output(scene, size, Path(), copies[0].render.film_transparent)
    render.film_transparent = False
    render.filepath, render.image_settings.exr_codec = path, "ZIP"
    render.engine = copies[0].render.engine  # Farms choose their machines by it.
    render.use_sequencer, render.use_stamp_note, render.stamp_note_text = True, True, stamp_of(job)
    scene.frame_start, scene.frame_end = 1, 6 * len(copies)
    # In the working space the sequencer leaves a render's numbers alone.
    space = getattr(getattr(bpy.data, "colorspace", None), "working_space", "Linear Rec.709")
    required(scene.sequencer_colorspace_settings).name = space  # type: ignore[assignment]
    settings_of(scene).bake.color = settings_of(copies[0]).bake.color


def _add_strips(scene: Scene, copy: Scene, first: int) -> None:
    editor = scene.sequence_editor or scene.sequence_editor_create()
    strips = editor.strips if hasattr(editor, "strips") else editor.sequences
    copy.render.use_multiview = False
    replace_path(copy.render, "filepath", "//")
    copy.sequence_editor_clear()
    if bpy.app.version < (5, 0, 0) and copy.node_tree:  # Its compositor is a part of it.
        copy.node_tree.nodes.clear()
    copy.frame_end = copy.frame_start = copy.frame_end = copy.frame_current
    cameras = [copy.collection.objects[own.camera_suffix] for own in copy.render.views if own.use]
    for frame, camera in enumerate(cameras, first):
        strip = cast("bpy.types.SceneSequence", strips.new_scene(f"Face {frame}", copy, 1, frame))
        strip.scene_camera, strip.blend_type = camera, "REPLACE"
        transform = required(strip.transform)
        transform.filter = "NEAREST"
        # From the centre, which Blender rounds down, into the lower left corner.
        spare = scene.render.resolution_x - copy.render.resolution_x
        transform.offset_x = transform.offset_y = -(spare // 2)
