"""Visiting other frames of a scene."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import bpy


def go_to(scene: bpy.types.Scene, frame: int) -> None:
    """Changes the frame. A simulation that is not baked goes on only from one frame to the next."""
    if frame != scene.frame_current:
        scene.frame_set(frame)


@contextmanager
def frame_kept(scene: bpy.types.Scene) -> Iterator[None]:
    """Comes back to the present frame afterwards."""
    before, subframe = scene.frame_current, scene.frame_subframe
    try:
        yield
    finally:
        with suppress(ReferenceError):  # Another file was opened.
            if scene.frame_current != before:
                scene.frame_set(before, subframe=subframe)


@contextmanager
def at_frame(scene: bpy.types.Scene, frame: int) -> Iterator[None]:
    with frame_kept(scene):
        go_to(scene, frame)
        yield
