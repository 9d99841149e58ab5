"""What the code and the type checker need beyond Blender's API and its stubs."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, TypeVar

import bpy

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import IconItems as Icon
    from bpy.stub_internal.rna_enums import OperatorReturnItems
    from bpy.types import ID

    OperatorResult = set[OperatorReturnItems]
else:
    Icon, OperatorResult = str, set[str]

# The handlers that hear of each edit, and of each change of frame.
EDITS: list[list] = [bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.frame_change_post]

_Pointee = TypeVar("_Pointee")
_Datablock = TypeVar("_Datablock", bound="ID")


def required(pointer: _Pointee | None) -> _Pointee:
    """A pointer that Blender always sets here, though its stubs call every pointer optional."""
    assert pointer is not None
    return pointer


def original_of(evaluated: _Datablock) -> _Datablock:
    """The datablock that a depsgraph's copy was made from, which the stubs call any `ID`."""
    return evaluated.original  # type: ignore[return-value]


def is_alive(block: "ID") -> bool:
    """Whether a datablock still exists. Python may hold one that Blender has freed."""
    try:
        return bool(block.name)
    except ReferenceError:
        return False


def uses_nodes(owner: bpy.types.Material | bpy.types.World | bpy.types.Light) -> bool:
    """From Blender 5 on, all that have nodes use them, and 6 no longer has the switch."""
    return owner.node_tree is not None and (bpy.app.version >= (5, 0, 0) or owner.use_nodes)


def give_nodes(owner: bpy.types.Material | bpy.types.World) -> None:
    if bpy.app.version < (5, 0, 0):
        owner.use_nodes = True


def start_timer(callback: Callable[[], float | None], delay: float = 0) -> None:
    """Unless it waits already. Blender knows a timer by its identity, so keep a bound method."""
    if not bpy.app.timers.is_registered(callback):
        bpy.app.timers.register(callback, first_interval=delay)


def stop_timer(callback: Callable[[], float | None]) -> None:
    if bpy.app.timers.is_registered(callback):
        bpy.app.timers.unregister(callback)


def in_scene(scene: bpy.types.Scene, **members: object) -> AbstractContextManager[object]:
    """Has operators work on a scene of our own, which has one view layer."""
    place = {"scene": scene, "view_layer": scene.view_layers[0]}
    return bpy.context.temp_override(**place, **members)  # type: ignore[arg-type]
