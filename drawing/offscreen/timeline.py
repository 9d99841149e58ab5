"""Visiting another frame of a scene."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import bpy


@contextmanager
def at_frame(scene: bpy.types.Scene, frame: int) -> Iterator[None]:
    before, subframe = scene.frame_current, scene.frame_subframe
    try:
        if frame != before:
            scene.frame_set(frame)
        yield
    finally:
        with suppress(ReferenceError):  # Another file was opened.
            if frame != before:
                scene.frame_set(before, subframe=subframe)
