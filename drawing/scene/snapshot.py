"""The copy itself, and keeping it up to date."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from ...cubemap.faces import Floats, Indices
from .geometry import Part
from .instances import NO_BOUNDS, Instances, union, world_bounds
from .materials import Material, Shading, bindings
from .outlined import Outline, Outlines
from .pools import Pools
from .survey import Body, Meshes, Survey, color_and_role, is_surface
from .volumes import Volume, best_volume

# One part of one instance. The numbers index the snapshot's lists, but for the two uids.
ITEM = np.dtype([(name, np.int32) for name in ("instance", "part", "material", "owner", "probe")])
NO_PROBE = 0


@dataclass(eq=False)
class Resident:
    """An object of the scene, with all that it instances."""

    original: Any
    instances: Indices
    bodies: list[Body]
    # Equal for as long as it looks the same, but for its matrices.
    appearance: Hashable
    outline: Outline | None


@dataclass(frozen=True)
class Change:
    """Something looks different. Without `bounds`, everywhere."""

    owner: int = 0
    bounds: Floats | None = None


class Snapshot:
    """Blender's handlers `note` updates at any time; `sync` does the work, with a GPU context."""

    def __init__(self) -> None:
        self.instances = Instances()
        self.items: NDArray = np.zeros(0, ITEM)
        self.parts: list[Part] = []
        self.materials: list[Material] = []
        self.bindings: list[dict[str, Any]] = []
        self.residents: dict[int, Resident] = {}
        self.volumes: dict[int, Volume] = {}
        self.lamps: list[NDArray] = []
        self.has_foreign = False
        self.pools = Pools()
        # A box around every place that something has moved to within this layout.
        self.swept: Floats = NO_BOUNDS
        # Counts every sync that did something; `layout` counts those that may have changed `items`.
        self.version = self.layout = 0
        self._meshes: Meshes = {}
        self._outlines: Outlines
        self._entangled: set[int] = set()
        self._moved: set[int] = set()
        self._reshaped: set[int] = set()
        self._is_stale, self._is_repainted = True, False

    def invalidate(self) -> None:
        """Has the next sync look at every object again. Meshes are kept."""
        self._is_stale = True

    def note(self, depsgraph: bpy.types.Depsgraph) -> None:
        for update in depsgraph.updates:
            changed = update.id
            if isinstance(changed, bpy.types.Object):
                if changed.type == "CAMERA":
                    continue  # A view that is locked to it must stay as quick as any other.
                uid = changed.original.session_uid
                (self._reshaped if update.is_updated_geometry else self._moved).add(uid)
            elif not isinstance(changed, bpy.types.Action):
                self._is_stale = True
                self._is_repainted |= isinstance(changed, bpy.types.Image)

    def sync(self, depsgraph: bpy.types.Depsgraph) -> list[Change]:
        changes = None
        if not (self._is_stale or self._reshaped):
            if not self._moved:
                return []
            changes = self._move(depsgraph)
        if changes is None:
            changes = self._rebuild(depsgraph)
        self.version += 1
        self._is_stale = self._is_repainted = False
        self._moved, self._reshaped = set(), set()
        return changes

    def _move(self, depsgraph: bpy.types.Depsgraph) -> list[Change] | None:
        """The quick way, whose cost does not grow with the scene. None if it will not do."""
        if self._moved & self._entangled or not self._moved <= self.residents.keys():
            return None
        indices, rows, changes = [], [], []
        for uid in self._moved:
            resident = self.residents[uid]
            thing = resident.original.evaluated_get(depsgraph)
            is_shown = is_surface(thing) and not thing.hide_viewport  # Keyframes can hide it.
            if not is_shown or self._outlines.of(thing, depsgraph) != resident.outline:
                return None
            row = np.array([[*thing.matrix_world[:3], color_and_role(thing, thing)]], np.float32)
            before = self.instances.rows[resident.instances]
            if not np.array_equal(row, before):
                indices.append(resident.instances[0])
                rows.append(row[0])
                path = np.nan_to_num(np.concatenate([before, row]), posinf=0, neginf=0)
                bounds = world_bounds(path, resident.bodies[0].geometry.bounds)
                self.swept = union(self.swept, bounds)
                changes.append(Change(uid, bounds))
        self.instances.update(np.array(indices), np.array(rows))
        return changes

    def _rebuild(self, depsgraph: bpy.types.Depsgraph) -> list[Change]:
        survey = Survey(depsgraph, self._meshes, self._reshaped)
        former, former_rows = self.residents, self.instances.rows.copy()
        is_relit = np.array(survey.lamps).tobytes() != np.array(self.lamps).tobytes()
        is_relit &= depsgraph.scene_eval.cubemap_studio.lighting == "SCENE"  # type: ignore[attr-defined]
        self._meshes, self._entangled = survey.meshes, survey.entangled
        self.lamps, self.has_foreign = survey.lamps, survey.has_foreign
        self.materials, self.bindings = survey.materials, bindings(survey.materials)
        self._outlines = Outlines(depsgraph.scene)
        self._place(survey, depsgraph)
        self._list_items(survey.bodies, self._assign_probes(survey))
        self.layout, self.swept = self.layout + 1, NO_BOUNDS
        self.pools.begin_layout(survey.fresh)
        if is_relit or self._is_repainted:
            return [Change()]
        return self._differences(former, former_rows) if self.volumes else []

    def _place(self, survey: Survey, depsgraph: bpy.types.Depsgraph) -> None:
        bodies: dict[int, list[Body]] = {}
        for body in survey.bodies:
            bodies.setdefault(body.owner, []).append(body)
        counts = [len(body.matrices) for body in survey.bodies]
        rows = np.array([m for body in survey.bodies for m in body.matrices], np.float32)
        rows = rows.reshape(-1, 4, 4)
        if counts:
            rows[:, 3] = np.repeat([body.color_and_role for body in survey.bodies], counts, axis=0)
        self.instances.replace(rows)
        self.residents, first = {}, 0
        keys = [material.key for material in survey.materials]
        for uid, own in bodies.items():
            last = first + sum(len(body.matrices) for body in own)
            appearance = tuple((body.geometry, *(keys[i] for i in body.materials)) for body in own)
            owner = survey.owners[uid]
            self.residents[uid] = Resident(
                owner.original,
                np.arange(first, last),
                own,
                appearance,
                self._outlines.of(owner, depsgraph),
            )
            first = last

    def _assign_probes(self, survey: Survey) -> dict[int, int]:
        """Keeps the volumes that some surface takes, and returns them by the surface's owner."""
        self.volumes, taken = {}, {}
        for uid, resident in self.residents.items():
            wish = resident.original.cubemap_studio.environment
            may_take = wish == "SCENE" or (wish == "AUTO" and survey.volumes)
            used = self._materials_of(resident) if may_take else []
            if any(material.shading >= Shading.SHINY for material in used):
                self._entangled.add(uid)  # Where it moves to decides its probe.
                bounds = _bounds(resident, self.instances.rows)
                volume = best_volume(survey.volumes, bounds)
                if wish == "SCENE":
                    volume = Volume.of_object(survey.owners[uid], bounds.mean(axis=0))
                if volume:
                    if not all(material.is_polished for material in used):
                        self.volumes[volume.uid] = replace(volume, is_blurred=True)
                    taken[uid] = self.volumes.setdefault(volume.uid, volume).uid
        return taken

    def _materials_of(self, resident: Resident) -> list[Material]:
        return [self.materials[index] for body in resident.bodies for index in body.materials]

    def _list_items(self, bodies: list[Body], probes: dict[int, int]) -> None:
        parts: dict[Part, int] = {}
        runs, counts, first = [], [], 0
        for body in bodies:
            probe = probes.get(body.owner, NO_PROBE)
            for part, material in zip(body.geometry.parts, body.materials, strict=True):
                runs.append(
                    (first, parts.setdefault(part, len(parts)), material, body.owner, probe)
                )
                counts.append(len(body.matrices))
            first += len(body.matrices)
        self.parts, self.items = list(parts), np.repeat(np.array(runs, ITEM), counts)
        starts = np.cumsum(counts, dtype=np.int32) - np.array(counts, np.int32)
        self.items["instance"] += np.arange(len(self.items)) - np.repeat(starts, counts)

    def _differences(self, former: dict[int, Resident], former_rows: Floats) -> list[Change]:
        changes = []
        for uid in former.keys() | self.residents.keys():
            states = (former.get(uid), former_rows), (self.residents.get(uid), self.instances.rows)
            before, now = (
                each and (each.appearance, rows[each.instances].tobytes()) for each, rows in states
            )
            if before != now:
                changes += [Change(uid, _bounds(each, rows)) for each, rows in states if each]
        return changes


def _bounds(resident: Resident, rows: Floats) -> Floats:
    ends = np.cumsum([len(body.matrices) for body in resident.bodies])[:-1]
    groups = zip(np.split(rows[resident.instances], ends), resident.bodies, strict=True)
    boxes = np.array([world_bounds(group, body.geometry.bounds) for group, body in groups])
    return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])
