"""Our copy of a view layer, and keeping it up to date at the cost of what has changed."""

from collections import defaultdict
from collections.abc import Iterable, Set
from dataclasses import replace
from typing import TypeVar

import bpy
import numpy as np

from ...blender_types import original_of, required
from ...cubemap.arrays import Floats
from ...files.exporting.options import Ground
from ...scene.instances import bounds_of
from ...scene.lamps import Lamp
from ...scene.object_facts import FactTable, LayerFlags, layer_flags
from ...scene.outline_styles import OutlineStyle, outlines_of
from ...scene.understood import Problems
from ..materials.material import Shading, Switches
from ..materials.table import MaterialTable
from ..meshes.tree_tables import TreeTables
from .changes import Change, Changes, UpdateLog
from .emitters import emitter_lamps
from .ground import ground_object
from .items import MOST_LINKINGS, ItemTable
from .merging import MergedBatches
from .probe_volumes import LIVE_PROBE_SIZE, ProbeVolume
from .reading import Reader, SceneObject


class Snapshot:
    """Blender's handlers write its `log` at any time; `sync` does the work, with a GPU context."""

    def __init__(self) -> None:
        self.log = UpdateLog(has_collections=True)
        self.objects: dict[int, SceneObject] = {}
        self.table = ItemTable()
        self.materials = MaterialTable()
        self.merged = MergedBatches()
        self.trees = TreeTables()
        # Each by the uids of the objects that have any.
        self.lamps: dict[int, list[Lamp]] = {}
        self.problems: dict[int, Problems] = {}
        self.volumes: dict[int, ProbeVolume] = {}
        self.outlines: dict[int, OutlineStyle] = {}
        # The lamps that stand for glowing items, by those items' places.
        self.emitters: dict[int, list[Lamp]] = {}
        # The objects of which Blender draws more than we can, and those whose colour has an alpha.
        self.unsupported: dict[int, bool] = {}
        self.see_through: dict[int, bool] = {}
        # The objects that the view layer shows.
        self.originals: dict[int, bpy.types.Object] = {}
        # Counts the times that Blender may have shown or hidden any, in some viewport.
        self.listings = 0
        # Counts the syncs that read anything, which may have found other problems.
        self.readings = 0
        # Points on the surfaces that a view last rested on, and its most visible shiny objects.
        self.watched: Floats = np.zeros((0, 3))
        self.live_probes: list[int] = []
        self.ground_uid = 0
        self._facts = FactTable()
        self._ground: Ground | None = None
        self._addresses: list[int] = []
        self._glowing: set[int] = set()
        self._layer_flags: dict[int, LayerFlags] = {}
        self._unlisted: list[bpy.types.Object] = []
        self._own_outlines: dict[int, OutlineStyle] = {}
        # For each object, those that show it: itself and its instancers.
        self._owners: dict[int, set[int]] = defaultdict(set)
        self._collection_instancers: dict[int, bool] = {}
        # The objects whose meshes were read no further than their positions, and cannot be shaded.
        self._unshaded: dict[int, bool] = {}

    def forget_references(self) -> None:
        """To be called after an undo, which makes every reference into Blender's data void."""
        self.originals, self._addresses, self._unlisted = {}, [], []
        self.log.has_collections = True

    def sync(self, depsgraph: bpy.types.Depsgraph, switches: Switches, shades_all: bool) -> Changes:
        """Applies the log. Unless it `shades_all`, only what materials ask for will be shaded."""
        log, self.log = self.log.taken()
        changes = Changes()
        stale = self._stale_objects(log)
        if log.has_scene or log.has_collections:
            stale |= self._read_layers(depsgraph)
        if log.has_scene or log.has_collections or self._may_be_hidden_by_keys(log, depsgraph):
            stale |= self._list_objects(depsgraph, log.has_collections)
        stale |= self._refresh_materials(depsgraph, switches, log.materials, changes)
        self._read(depsgraph, switches, stale, log.deformed, shades_all, changes)
        self.readings += bool(stale or log.materials)
        if stale or log.has_scene or log.has_collections:
            styles, known = outlines_of(depsgraph, self._own_outlines).items(), self.objects
            outlines = {uid: style for uid, style in styles if uid in known and known[uid].groups}
            if outlines != self.outlines:
                self.outlines = outlines
                changes.kinds |= Change.OUTLINES
        if self._unshaded and (shades_all or self._is_shaded):
            self._read(depsgraph, switches, set(self._unshaded), set(), True, changes)
        if changes.kinds & Change.LAMPS:
            linked = (lamp.receivers for own in self.lamps.values() for lamp in own)
            self.table.link(list(dict.fromkeys(filter(None, linked)))[:MOST_LINKINGS])
        if changes.kinds & Change.ITEMS:
            self.materials.keep_only(self.table.items["material"])
            self.merged.assign(self.table, self.materials)
        self._find_emitters(changes)
        return changes

    def _find_emitters(self, changes: Changes) -> None:
        if changes.kinds & (Change.ITEMS | Change.MATERIALS) or changes.moved & self._glowing:
            items = self.table.items
            is_glowing = self.materials.traits["is_emitter"][items["material"]]
            self._glowing = set(items["owner"][is_glowing].tolist())
            former = self.emitters
            self.emitters = emitter_lamps(items[is_glowing], self.table, self.materials)
            if former != self.emitters:
                changes.kinds |= Change.LAMPS

    def put_ground(self, uid: int, ground: Ground | None, changes: Changes) -> None:
        """Lays the sky's ground under the scene, as an object that has the scene's own uid."""
        if ground == self._ground:
            return
        self.ground_uid, self._ground = uid, ground
        made = {uid: ground_object(uid, ground, self.materials)} if ground else {}
        self.table.update(self.objects, made, [] if ground else [uid], changes, False)
        self._register(uid, made.get(uid), changes)
        self._find_emitters(changes)

    @property
    def _is_shaded(self) -> bool:
        return bool(self.outlines or (self.materials.traits["shading"] > Shading.SOLID).any())

    def _stale_objects(self, log: UpdateLog) -> set[int]:
        """Returns the objects that show any of those that were updated."""
        stale = log.moved | log.deformed
        for uid in list(stale):
            stale |= self._owners.get(uid, set())
        for uid, facts in log.reshaded.items():
            for owner in self._owners.get(uid, ()):
                # A lamp's linking is not among the facts, and a lamp is quick to read.
                is_lamp = owner == uid and uid in self.lamps
                if is_lamp or self.objects[owner].sources[uid] != facts:
                    stale.add(owner)
        for uid in self._facts.changed() if log.has_objects or log.has_collections else ():
            stale |= self._owners.get(uid, set())
        if log.has_collections:
            linked = (u for u, own in self.lamps.items() if any(lamp.is_linked for lamp in own))
            stale |= {*self._collection_instancers, *linked}
        return stale

    def _read_layers(self, depsgraph: bpy.types.Depsgraph) -> set[int]:
        """Returns the objects that a collection has made a holdout or indirect, or no longer."""
        former, self._layer_flags = self._layer_flags, layer_flags(required(depsgraph.view_layer))
        return {uid for uid, _ in former.items() ^ self._layer_flags.items()}

    def _may_be_hidden_by_keys(self, log: UpdateLog, depsgraph: bpy.types.Depsgraph) -> bool:
        """Keyframes and drivers show and hide objects without an update of the scene."""
        for uid in log.moved | log.deformed | log.reshaded.keys():
            if uid not in self.originals:
                if not self._owners.get(uid):
                    return True
            elif self.originals[uid].animation_data:
                obj = self.originals[uid].evaluated_get(depsgraph)
                if obj.hide_render if depsgraph.mode == "RENDER" else obj.hide_viewport:
                    return True
        return False

    def _list_objects(self, depsgraph: bpy.types.Depsgraph, is_thorough: bool) -> set[int]:
        """Finds out which objects are shown, and returns those that have come or gone."""
        self.listings += 1
        if depsgraph.mode == "RENDER":
            # Only a walk through all instances finds an instancer that a render does not show.
            instances = depsgraph.object_instances
            return self._show({required(each.parent or each.object) for each in instances})
        shown = list(depsgraph.objects)
        addresses = list(map(hash, shown))
        # The depsgraph does not list an instancer that shows only its instances.
        if is_thorough or addresses != self._addresses[: len(shown)]:
            self._unlisted = [obj for obj in bpy.data.objects if obj.is_instancer]
        layer = depsgraph.view_layer
        shown += [obj for obj in self._unlisted if obj.visible_get(view_layer=layer)]
        addresses += map(hash, shown[len(addresses) :])
        if addresses == self._addresses and not is_thorough:
            return set()
        self._addresses = addresses
        return self._show(shown)

    def _show(self, shown: Iterable[bpy.types.Object]) -> set[int]:
        self.originals = {obj.session_uid: obj for obj in map(original_of, shown)}
        return (self.originals.keys() ^ self.objects.keys()) - {self.ground_uid}

    def _refresh_materials(
        self, depsgraph: bpy.types.Depsgraph, switches: Switches, edited: Set[int], changes: Changes
    ) -> set[int]:
        """Returns the objects that have to be read again for their materials."""
        slots, is_regrouped, needy_slots = self.materials.refresh(depsgraph, switches, edited)
        items = self.table.items
        if slots:
            is_user = np.isin(items["material"], slots)
            changes.add(Change.MATERIALS, items["owner"][is_user], self.table.boxes[is_user])
        if is_regrouped:
            changes.kinds |= Change.ITEMS
        if not needy_slots:
            return set()
        return set(items["owner"][np.isin(items["material"], needy_slots)].tolist())

    def _read(
        self,
        depsgraph: bpy.types.Depsgraph,
        switches: Switches,
        stale: Set[int],
        deformed: Set[int],
        shades_all: bool,
        changes: Changes,
    ) -> None:
        if not stale:
            return
        positions_only = not (shades_all or self._is_shaded)
        removed = [uid for uid in stale if uid in self.objects and uid not in self.originals]
        # What has gone may have left its mesh's address to another, as what is deformed may.
        void, flags = {*deformed, *removed}, self._layer_flags
        reader = Reader(
            depsgraph, self.materials, switches.engine, self.objects, void, positions_only, flags
        )
        shown = sorted(uid for uid in stale if uid in self.originals)
        read = reader.read({uid: self.originals[uid] for uid in shown})
        self.table.update(self.objects, read, removed, changes, self.materials.reads_object_info)
        for uid in (*removed, *read):
            self._register(uid, read.get(uid), changes)

    def _register(self, uid: int, new: SceneObject | None, changes: Changes) -> None:
        """Puts an object in the place of its former self, in each index."""
        if old := self.objects.pop(uid, None):
            for source in old.sources:
                self._owners[source].discard(uid)
        if new:
            self.objects[uid] = new
            for source in new.sources:
                self._owners[source].add(uid)
        groups = new.groups if new else []
        _put(self._collection_instancers, uid, bool(new and new.instances_collection))
        _put(self._unshaded, uid, any(group.geometry.has_positions_only for group in groups))
        _put(self.see_through, uid, any(group.facts.color[3] < 1 for group in groups))
        is_unsupported = bool(new and new.has_unsupported)
        if _put(self.unsupported, uid, is_unsupported) or is_unsupported:
            changes.kinds |= Change.UNSUPPORTED
        _put(self._own_outlines, uid, new.outline if new else None)
        _put(self.problems, uid, new.problems if new else None)
        if _put(self.lamps, uid, new.lamps if new else None):
            changes.kinds |= Change.LAMPS
        if _put(self.volumes, uid, self._volume_of(new) if new else None):
            changes.kinds |= Change.PROBES

    def _volume_of(self, owner: SceneObject) -> ProbeVolume | None:
        if owner.volume is None or owner.volume.is_placed:
            return owner.volume
        return replace(owner.volume, position=self._middle_of(owner.uid)) if owner.groups else None

    def live_probe(self, uid: int) -> ProbeVolume:
        return ProbeVolume(uid, LIVE_PROBE_SIZE, "LIVE", None, self._middle_of(uid))

    def _middle_of(self, uid: int) -> tuple[float, ...]:
        return tuple(bounds_of(self.table.boxes[self.table.items_of(uid)]).mean(axis=0).tolist())


_Value = TypeVar("_Value")


def _put(index: dict[int, _Value], uid: int, value: _Value | None) -> bool:
    """Stores a value unless it is empty, and returns whether that was a change."""
    former = index.pop(uid, None)
    if value:
        index[uid] = value
    return (value or None) != former
