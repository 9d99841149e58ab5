"""Visiting other frames of a scene."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import bpy
import numpy as np

POSE = "location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle", "scale"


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


@contextmanager
def poses_kept() -> Iterator[None]:
    """Puts back what the user has moved and not keyed, which evaluating another scene erases."""
    objects = [obj for obj in bpy.data.objects if obj.animation_data]
    bones = [bone for obj in objects if obj.pose for bone in obj.pose.bones]
    keys = [key for own in bpy.data.shape_keys if own.animation_data for key in own.key_blocks]
    values = [(owner, name) for owner in (*objects, *bones) for name in POSE]
    values += [(key, "value") for key in keys]
    before = [(owner, name, np.array(getattr(owner, name))) for owner, name in values]
    try:
        yield
    finally:
        for owner, name, value in before:
            with suppress(ReferenceError):  # Another file was opened.
                if not np.array_equal(getattr(owner, name), value):
                    setattr(owner, name, value.tolist())
