"""What Blender says that it has updated, and what that has really changed in our copy."""

from dataclasses import dataclass, field
from enum import Flag, auto

import bpy
import numpy as np
from numpy.typing import NDArray

from ...blender_types import original_of, required
from ...cubemap.arrays import Floats
from ...scene.mesh_attributes import is_sculpted
from ...scene.object_facts import ObjectFacts


class Change(Flag):
    """The kinds of change. Each part of the drawing reacts only to those that it depends on."""

    NOTHING = 0
    # Which items there are, or which lists they are drawn in.
    ITEMS = auto()
    # Matrices and the shapes of meshes.
    PLACEMENT = auto()
    MATERIALS = auto()
    LAMPS = auto()
    # The sky, and the settings that decide how the scene is lit.
    LIGHTING = auto()
    PROBES = auto()
    OUTLINES = auto()
    # What Blender alone draws, such as a volume.
    UNSUPPORTED = auto()


# What the light in the scene depends on.
LIGHT_CHANGES = Change.ITEMS | Change.PLACEMENT | Change.MATERIALS | Change.LAMPS | Change.LIGHTING


@dataclass
class Changes:
    """All that one sync has changed. It is the only way in which anything learns of an edit."""

    kinds: Change = Change.NOTHING
    # The objects whose matrices or shapes have changed.
    moved: set[int] = field(default_factory=set)
    # The owners and the boxes of the items that look different, before and after.
    _places: list[tuple[NDArray, Floats]] = field(default_factory=list)

    def add(self, kind: Change, owners: NDArray, boxes: Floats) -> None:
        if len(owners):
            self.kinds |= kind
            self._places.append((owners.copy(), boxes.copy()))

    def reach(self, position: Floats, distance: float, but_for: int) -> bool:
        """Whether the scene looks different within `distance` of a point, but for one object."""
        if self.kinds & (Change.LAMPS | Change.LIGHTING):
            return True
        for owners, boxes in self._places:
            gaps = np.maximum(boxes[:, 0] - position, position - boxes[:, 1]).max(axis=1)
            if ((gaps < distance) & (owners != but_for)).any():
                return True
        return False


@dataclass
class UpdateLog:
    """The updates since the last sync, by uid. Writing it needs no GPU context."""

    moved: set[int] = field(default_factory=set)
    deformed: set[int] = field(default_factory=set)
    # Reading a mesh for each step of a stroke would slow the brush, so these wait for its end.
    brushed: set[int] = field(default_factory=set)
    # Blender flags all users of an edited material, and every object when any is added. So only
    # lamps and animated objects are noted, and a `FactTable` finds the rest.
    reshaded: dict[int, ObjectFacts] = field(default_factory=dict)
    has_objects: bool = False
    materials: set[int] = field(default_factory=set)
    has_collections: bool = False
    # Selecting and hiding come as updates of the scene, which do not tell them apart.
    has_scene: bool = False

    def record(self, depsgraph: bpy.types.Depsgraph) -> None:
        active = required(depsgraph.view_layer).objects.active
        sculpted = active.session_uid if active and is_sculpted(active) else None
        self.has_objects |= bool(depsgraph.id_type_updated("OBJECT"))
        for update in depsgraph.updates:
            block = update.id
            if block.__class__ is bpy.types.Mesh:  # Its objects are updated with it.
                continue
            is_flagged_only = not (update.is_updated_geometry or update.is_updated_transform)
            if block.__class__ is bpy.types.Object and is_flagged_only:
                obj: bpy.types.Object = block  # type: ignore[assignment]
                if not (obj.type == "LIGHT" or obj.animation_data or obj.mode == "SCULPT"):
                    continue
            if not isinstance(block, bpy.types.Object):
                self.record_block(block)
                continue
            uid = original_of(block).session_uid
            if update.is_updated_geometry:
                self.deformed.add(uid)
            elif uid == sculpted:
                self.brushed.add(uid)
            elif update.is_updated_transform:
                self.moved.add(uid)
            else:
                self.reshaded[uid] = ObjectFacts.of(block)

    def taken(self) -> tuple["UpdateLog", "UpdateLog"]:
        """Returns the updates to apply now, and a log with those that have to wait."""
        if self.brushed and is_operator_running(("SCULPT_OT", "TRANSFORM_OT")):
            return self, UpdateLog(brushed=self.brushed)
        self.deformed |= self.brushed
        return self, UpdateLog()

    def record_block(self, block: bpy.types.ID | None) -> None:
        """Notes one datablock, such as the owner of a setting of ours that has changed."""
        if isinstance(block, bpy.types.Material):
            self.materials.add(original_of(block).session_uid)
        elif isinstance(block, bpy.types.Object):
            self.moved.add(original_of(block).session_uid)
        elif isinstance(block, bpy.types.Collection):
            self.has_collections = True
        elif isinstance(block, bpy.types.Scene):
            self.has_scene = True


def all_windows() -> list[bpy.types.Window]:
    return [window for manager in bpy.data.window_managers for window in manager.windows]


def is_operator_running(prefixes: tuple[str, ...]) -> bool:
    """Whether any window runs a modal operator whose name begins with one of these."""
    running = (
        operator.bl_idname for window in all_windows() for operator in window.modal_operators
    )
    return any(name.startswith(prefixes) for name in running)
