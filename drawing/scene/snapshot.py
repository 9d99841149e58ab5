"""The snapshot of a view layer, and keeping it up to date."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import bpy
import numpy as np
from gpu.types import GPUUniformBuf
from numpy.typing import NDArray

from ...blender_types import original_of, required
from ...cubemap.arrays import Floats, Indices
from ...settings import settings_of
from ..environment.probe_volumes import ProbeVolume, best_volume
from ..materials.library import MaterialLibrary, groups_of, pages_of
from ..materials.material import Material, Shading
from .geometry import Submesh
from .instances import NO_BOUNDS, Instances, union, world_bounds
from .outline_styles import OutlineStyle, OutlineStyles
from .shared_buffers import SharedBuffers
from .traversal import (
    InstanceGroup,
    Meshes,
    RayVisibility,
    Traversal,
    color_and_role,
    is_surface,
    object_info,
)

# One submesh of one instance. The numbers index the snapshot's lists, but for the two uids.
_NUMBERS = "instance", "submesh", "material", "owner", "probe"
ITEM = np.dtype([(name, np.int32) for name in (*_NUMBERS, *RayVisibility._fields)])
# In place of a probe's uid. Flat mirrors count down from the last.
NO_PROBE, SKY_ALONE, FIRST_FLAT_MIRROR = 0, -1, -2


@dataclass(eq=False)
class SceneObject:
    """An object of the scene, with all that it instances."""

    original: bpy.types.Object
    name: str
    instances: Indices
    groups: list[InstanceGroup]
    # Equal for as long as it looks the same, but for its matrices.
    appearance: Hashable
    outline: OutlineStyle | None


@dataclass(frozen=True)
class Change:
    """A place in which the scene looks different now. Without `bounds`, that is everywhere."""

    owner: int = 0
    bounds: Floats | None = None


class Snapshot:
    """Blender's handlers `record_updates` at any time; `sync` does the work, with a GPU context."""

    def __init__(self) -> None:
        self.instances = Instances()
        self.items: NDArray = np.zeros(0, ITEM)
        self.submeshes: list[Submesh] = []
        self.materials: list[Material] = []
        self.library = MaterialLibrary()
        self.pages: list[GPUUniformBuf] = []
        # For each material: see `groups_of`, and whether its graph reads attributes of the mesh.
        self.material_groups: Indices = np.zeros(0, np.int32)
        self.needs_attributes: NDArray = np.zeros(0, bool)
        self.objects: dict[int, SceneObject] = {}
        self.volumes: dict[int, ProbeVolume] = {}
        # With the uid of each one's object.
        self.lamps: list[tuple[int, NDArray]] = []
        self.lamp_problems: dict[tuple[int, str], tuple[str, ...]] = {}
        self.has_unsupported = self.has_see_through_objects = False
        # Whether some meshes were read no further than their positions, and cannot be shaded.
        self._has_positions_only = False
        self.shared_buffers = SharedBuffers()
        # A box around every place that something has moved to since the last rebuild.
        self.motion_bounds: Floats = NO_BOUNDS
        # Counts every sync that did something.
        self.version = 0
        # Counts the rebuilds, which may have changed `items`.
        self.structure_version = 0
        self._meshes: Meshes = {}
        self._outlines: OutlineStyles
        self._dependent: set[int] = set()
        self._moved: set[int] = set()
        self._deformed: set[int] = set()
        self._is_stale, self._has_new_pixels = True, False

    def invalidate(self) -> None:
        """Has the next sync look at every object again. Meshes are kept."""
        self._is_stale = True

    def record_updates(self, depsgraph: bpy.types.Depsgraph) -> None:
        for update in depsgraph.updates:
            changed = required(update.id)
            if isinstance(changed, bpy.types.Object):
                if changed.type == "CAMERA":
                    continue  # A view that is locked to it must stay as quick as any other.
                uid = original_of(changed).session_uid
                (self._deformed if update.is_updated_geometry else self._moved).add(uid)
            elif not isinstance(changed, bpy.types.Action):
                self._is_stale = True
                self.library.record_update(changed)
                self._has_new_pixels |= isinstance(changed, bpy.types.Image)

    def sync(self, depsgraph: bpy.types.Depsgraph, shades_all: bool = True) -> list[Change]:
        """Unless it `shades_all`, the caller draws only what materials and outlines ask for."""
        self._is_stale |= shades_all and self._has_positions_only
        changes = None
        if not (self._is_stale or self._deformed):
            if not self._moved:
                return []
            changes = self._move(depsgraph)
        if changes is None:
            changes = self._rebuild(depsgraph, positions_only=not (shades_all or self._is_shaded))
            if self._has_positions_only and self._is_shaded:
                changes += self._rebuild(depsgraph, positions_only=False)
        self.version += 1
        self._is_stale = self._has_new_pixels = False
        self._moved, self._deformed = set(), set()
        return changes

    @property
    def _is_shaded(self) -> bool:
        has_materials = any(material.shading > Shading.SOLID for material in self.materials)
        return has_materials or any(each.outline for each in self.objects.values())

    def _move(self, depsgraph: bpy.types.Depsgraph) -> list[Change] | None:
        """Updates only the matrices of what has moved. Returns None if a rebuild is needed."""
        if self._moved & self._dependent or not self._moved <= self.objects.keys():
            return None
        indices, rows, changes = [], [], []
        for uid in self._moved:
            scene_object = self.objects[uid]
            obj = scene_object.original.evaluated_get(depsgraph)
            is_shown = is_surface(obj) and not obj.hide_viewport  # Keyframes can hide it.
            if not is_shown or self._outlines.of(obj, depsgraph) != scene_object.outline:
                return None
            group = scene_object.groups[0]
            if (group.info, group.visibility) != (object_info(obj, obj), RayVisibility.of(obj)):
                return None
            row = np.array([[*obj.matrix_world[:3], color_and_role(obj, obj)]], np.float32)
            before = self.instances.rows[scene_object.instances]
            if not np.array_equal(row, before):
                indices.append(scene_object.instances[0])
                rows.append(row[0])
                path = np.nan_to_num(np.concatenate([before, row]), posinf=0, neginf=0)
                bounds = world_bounds(path, group.geometry.bounds)
                self.motion_bounds = union(self.motion_bounds, bounds)
                changes.append(Change(uid, bounds))
        self.instances.update(np.array(indices), np.array(rows))
        return changes

    def _rebuild(self, depsgraph: bpy.types.Depsgraph, positions_only: bool) -> list[Change]:
        traversal = Traversal(depsgraph, self._meshes, self._deformed, positions_only, self.library)
        self._has_positions_only = any(
            group.geometry.has_positions_only for group in traversal.groups
        )
        self.has_see_through_objects = traversal.has_see_through_objects
        former, former_rows = self.objects, self.instances.rows.copy()
        is_relit = [lamp.tobytes() for _, lamp in traversal.lamps] != [
            lamp.tobytes() for _, lamp in self.lamps
        ]
        is_relit &= settings_of(required(depsgraph.scene_eval)).lighting == "SCENE"
        self._meshes, self._dependent = traversal.meshes, traversal.dependent
        self.lamps, self.lamp_problems = traversal.lamps, traversal.lamp_problems
        self.has_unsupported = traversal.has_unsupported
        self._take_materials(traversal.materials)
        self._outlines = OutlineStyles(required(depsgraph.scene))
        self._place(traversal, depsgraph)
        self._list_items(traversal.groups, self._assign_probes(traversal))
        self.structure_version, self.motion_bounds = self.structure_version + 1, NO_BOUNDS
        self.shared_buffers.begin_rebuild(traversal.fresh)
        if is_relit or self._has_new_pixels:
            return [Change()]
        return self._differences(former, former_rows) if self.volumes else []

    def _take_materials(self, materials: list[Material]) -> None:
        self.materials, self.pages, self.material_groups = (
            materials,
            pages_of(materials),
            groups_of(materials),
        )
        self.needs_attributes = np.array(
            [bool(each.graph and each.graph.attributes) for each in materials], bool
        )
        self.library.keep_only(materials)

    def _place(self, traversal: Traversal, depsgraph: bpy.types.Depsgraph) -> None:
        groups: dict[int, list[InstanceGroup]] = {}
        for group in traversal.groups:
            groups.setdefault(group.owner, []).append(group)
        counts = [len(group.matrices) for group in traversal.groups]
        rows = np.array([m for group in traversal.groups for m in group.matrices], np.float32)
        rows = rows.reshape(-1, 4, 4)
        if counts:
            rows[:, 3] = np.repeat(
                [group.color_and_role for group in traversal.groups], counts, axis=0
            )
        self.instances.replace(rows)
        self.instances.replace_info(
            [seed for group in traversal.groups for seed in group.seeds],
            np.repeat([group.info for group in traversal.groups], counts, axis=0),
        )
        self.objects, first = {}, 0
        keys = [material.key for material in traversal.materials]
        for uid, own in groups.items():
            last = first + sum(len(group.matrices) for group in own)
            appearance = tuple(
                (group.geometry, *(keys[i] for i in group.materials)) for group in own
            )
            owner = traversal.owners[uid]
            self.objects[uid] = SceneObject(
                original_of(owner),
                owner.name,
                np.arange(first, last),
                own,
                appearance,
                self._outlines.of(owner, depsgraph),
            )
            first = last

    def _assign_probes(self, traversal: Traversal) -> dict[int, int]:
        """Keeps the volumes that some surface takes, and returns them by the surface's owner."""
        self.volumes, taken = {}, {}
        for uid, scene_object in self.objects.items():
            wish = settings_of(scene_object.original).environment
            if wish == "SKY":
                taken[uid] = SKY_ALONE
            may_take = wish == "SCENE" or (wish == "AUTO" and traversal.volumes)
            used = self._materials_of(scene_object) if may_take else []
            if any(material.shading >= Shading.SHINY for material in used):
                self._dependent.add(uid)  # Where it moves to decides its probe.
                bounds = _bounds(scene_object, self.instances.rows)
                volume = best_volume(traversal.volumes, bounds)
                if wish == "SCENE":
                    volume = ProbeVolume.of_object(traversal.owners[uid], bounds.mean(axis=0))
                if volume:
                    if not all(material.is_polished for material in used):
                        self.volumes[volume.uid] = replace(volume, is_blurred=True)
                    taken[uid] = self.volumes.setdefault(volume.uid, volume).uid
        return taken

    def _materials_of(self, scene_object: SceneObject) -> list[Material]:
        return [self.materials[index] for group in scene_object.groups for index in group.materials]

    def _list_items(self, groups: list[InstanceGroup], probes: dict[int, int]) -> None:
        submeshes: dict[Submesh, int] = {}
        ranges, counts, first = [], [], 0
        for group in groups:
            probe = probes.get(group.owner, NO_PROBE)
            for submesh, material in zip(group.geometry.submeshes, group.materials, strict=True):
                index = submeshes.setdefault(submesh, len(submeshes))
                ranges.append((first, index, material, group.owner, probe, *group.visibility))
                counts.append(len(group.matrices))
            first += len(group.matrices)
        self.submeshes, self.items = list(submeshes), np.repeat(np.array(ranges, ITEM), counts)
        starts = np.cumsum(counts, dtype=np.int32) - np.array(counts, np.int32)
        self.items["instance"] += np.arange(len(self.items)) - np.repeat(starts, counts)

    def _differences(self, former: dict[int, SceneObject], former_rows: Floats) -> list[Change]:
        changes = []
        for uid in former.keys() | self.objects.keys():
            states = (former.get(uid), former_rows), (self.objects.get(uid), self.instances.rows)
            before, now = (
                each and (each.appearance, rows[each.instances].tobytes()) for each, rows in states
            )
            if before != now:
                changes += [Change(uid, _bounds(each, rows)) for each, rows in states if each]
        return changes


def _bounds(scene_object: SceneObject, rows: Floats) -> Floats:
    ends = np.cumsum([len(group.matrices) for group in scene_object.groups])[:-1]
    pairs = zip(np.split(rows[scene_object.instances], ends), scene_object.groups, strict=True)
    boxes = np.array([world_bounds(own, group.geometry.bounds) for own, group in pairs])
    return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])
