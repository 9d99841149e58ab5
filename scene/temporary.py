"""Datablocks, values and handlers that last only as long as a job needs them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import bpy

from ..blender_types import is_alive


@contextmanager
def temporary_blocks() -> Iterator[list[bpy.types.ID]]:
    """Yields a list of datablocks to remove afterwards, in one walk of the file."""
    created: list[bpy.types.ID] = []
    try:
        yield created
    finally:
        # Opening another file takes them all along, and stopping a render takes its scene.
        alive = list(filter(is_alive, created))
        for scene in (block for block in alive if isinstance(block, bpy.types.Scene)):
            if scene.render.use_persistent_data:
                # Else its render's depsgraph outlives it, and the next edit can crash Blender.
                scene.render.use_persistent_data = False
        if alive:
            bpy.data.batch_remove(alive)


@contextmanager
def set_for_now(owner: object, name: str, value: object) -> Iterator[None]:
    """Sets a property, and afterwards puts its former value back."""
    before = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        with suppress(ReferenceError):  # Another file was opened.
            setattr(owner, name, before)


@contextmanager
def replaced_by(original: bpy.types.ID, stand_in: bpy.types.ID) -> Iterator[None]:
    """Has all users of a datablock use another for now."""
    original.user_remap(stand_in)
    try:
        yield
    finally:
        with suppress(ReferenceError):
            stand_in.user_remap(original)


@contextmanager
def listening(handler: Callable[..., object], *events: list) -> Iterator[None]:
    """Puts a handler into some lists of `bpy.app.handlers` for now."""
    for event in events:
        event.append(handler)
    try:
        yield
    finally:
        for event in events:
            if handler in event:  # Opening a file has removed it.
                event.remove(handler)
