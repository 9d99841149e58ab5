"""The part of a snapshot that one view shows, in the sets that the passes draw."""

from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...scene.lamps import MOST_LAMPS, Lamp, shares_of_light
from ...scene.light_linking import Linking
from ...scene.object_facts import GLOSSY_RAYS
from ...scene.understood import Problems
from ..materials.material import Shading
from .changes import Change, Changes
from .item_set import ItemSet
from .items import MOST_LINKINGS
from .reflections import Reflection, choose_reflections
from .snapshot import Snapshot
from .transparent_set import TransparentSet


class Visibility(NamedTuple):
    """Which objects a view shows."""

    hidden: frozenset[int] = frozenset()
    # Whether what is hidden from cameras shows only in shadows and reflections.
    is_for_render: bool = False


class Listing(Enum):
    """Which items a frame draws as meshes."""

    SEEN = auto()
    # Those of them that are not left to the rays.
    UNTRACED = auto()
    MIRRORED = auto()


class VisibleSet:
    """The snapshot's items and lamps, but for those of hidden objects."""

    def __init__(self, snapshot: Snapshot, visibility: Visibility) -> None:
        self.snapshot = snapshot
        self.visibility = visibility
        items = snapshot.table.items
        items = items[~np.isin(items["owner"], list(visibility.hidden))]
        self.reflections = choose_reflections(snapshot, items)
        items["reflection"] = self.reflections.kinds
        items["reflection_source"] = self.reflections.sources
        self.everything = ItemSet(snapshot, items)
        self._is_seen = items["is_seen_by_camera"] | (not visibility.is_for_render)
        self._is_traced = self._is_seen & (items["reflection"] >= Reflection.TRACED)
        self._linked_casters: dict[Linking, ItemSet] = {}
        self._bouncing: tuple[tuple[int, ...], ItemSet] | None = None
        self._listed = {
            Listing.SEEN: self._is_seen,
            Listing.UNTRACED: self._is_seen & ~self._is_traced,
            Listing.MIRRORED: items["rays"] & GLOSSY_RAYS > 0,
        }
        # What mirrors show. Mostly that is what the eye sees, and then they share their lists.
        is_alike = np.array_equal(self._listed[Listing.MIRRORED], self._is_seen)
        self.mirrored = Listing.SEEN if is_alike else Listing.MIRRORED
        self._opaque: dict[Listing, ItemSet] = {}
        self._transparent: dict[Listing, TransparentSet] = {}

    def follow(self, changes: Changes) -> bool:
        """Drops what the changes have outdated, and returns False if that is all of it."""
        if changes.kinds & Change.ITEMS:
            return False
        if changes.kinds & Change.PROBES or not changes.moved.isdisjoint(self.shiny_owners):
            now = choose_reflections(self.snapshot, self.everything.items)
            if not now.is_same_as(self.reflections):
                return False
        if changes.kinds & Change.PLACEMENT:
            self._transparent = {k: v for k, v in self._transparent.items() if not v.is_outdated}
        for kind, name in ((Change.LAMPS, "lamps"), (Change.OUTLINES, "outlined")):
            if changes.kinds & kind:
                vars(self).pop(name, None)
        return True

    def opaque(self, listing: Listing = Listing.SEEN) -> ItemSet:
        if listing not in self._opaque:
            is_opaque = self.everything.traits["is_opaque"]
            self._opaque[listing] = self.everything.where(is_opaque & self._listed[listing])
        return self._opaque[listing]

    def transparent(self, listing: Listing = Listing.SEEN) -> TransparentSet:
        if listing not in self._transparent:
            is_wanted = ~self.everything.traits["is_opaque"] & self._listed[listing]
            items = self.everything.items[is_wanted]
            self._transparent[listing] = TransparentSet(self.snapshot, items)
        return self._transparent[listing]

    @property
    def seen(self) -> list[ItemSet]:
        """All that the eye sees."""
        return [items for items in (self.opaque(), self.transparent()) if len(items)]

    @cached_property
    def traced(self) -> ItemSet:
        """What shows the scene by rays at rest."""
        return self.everything.where(self._is_traced)

    @cached_property
    def flat_mirrors(self) -> dict[int, ItemSet]:
        """The mirrors of each plane, by its number."""
        mirrors = self.traced.where(self.traced.items["reflection"] == Reflection.PLANAR)
        sources = mirrors.items["reflection_source"]
        return {number: mirrors.where(sources == number) for number in np.unique(sources).tolist()}

    @cached_property
    def redrawn(self) -> ItemSet:
        """What we draw in place of Blender even under Solid lighting."""
        return self.everything.where(self.everything.traits["shading"] > Shading.SOLID)

    @cached_property
    def shadow_casters(self) -> ItemSet:
        return self._unlit(self.everything.items["casts_shadow"])

    def casters_for(self, blockers: Linking | None) -> ItemSet:
        """Returns what casts the shadows of a lamp that has this shadow linking."""
        casters = self.shadow_casters
        if blockers is None:
            return casters
        if blockers not in self._linked_casters:
            instances = self.snapshot.table.instances[casters.items["instance"]]
            self._linked_casters[blockers] = casters.where(~blockers.leaves_out(instances))
        return self._linked_casters[blockers]

    @cached_property
    def has_toon_shading(self) -> bool:
        return bool(self.everything.traits["reads_light"].any())

    def bouncing(self, has_lamps: bool) -> ItemSet:
        """Returns what sends light on to other surfaces, but for what lamps stand in for."""
        emitters = tuple(self._emitters()) if has_lamps else ()
        if self._bouncing is None or self._bouncing[0] != emitters:
            items = self.everything.items
            bounces = self.everything.traits["is_opaque"] & items["bounces"]
            self._bouncing = emitters, self._unlit(bounces & ~np.isin(items["place"], emitters))
        return self._bouncing[1]

    def _unlit(self, is_wanted: NDArray) -> ItemSet:
        """Returns items without their reflections, which would only part their draw calls."""
        chosen = self.everything.where(is_wanted)
        chosen.items["reflection"] = chosen.items["reflection_source"] = 0
        return chosen

    @cached_property
    def outlined(self) -> ItemSet:
        owners = self.everything.items["owner"]
        return self.everything.where(np.isin(owners, list(self.snapshot.outlines)))

    @cached_property
    def lamps(self) -> list[Lamp]:
        return self.choose_lamps()

    def choose_lamps(self) -> list[Lamp]:
        """Returns the lamps that give light, the strongest first."""
        lamps = self._all_lamps() + [lamp for own in self._emitters().values() for lamp in own]
        if len(lamps) > MOST_LAMPS and len(self.snapshot.watched):
            shares = shares_of_light(lamps, self.snapshot.watched)
            lamps = [lamps[index] for index in np.sort(np.argsort(-shares)[:MOST_LAMPS])]
        return sorted(lamps, key=lambda lamp: lamp.rank)[:MOST_LAMPS]

    def _emitters(self) -> dict[int, list[Lamp]]:
        """Returns the lamps of the glowing items that are shown, as far as there is room."""
        if not self.snapshot.emitters:
            return {}
        owners, hidden = self.snapshot.table.items["owner"], self.visibility.hidden
        shown = [pair for pair in self.snapshot.emitters.items() if owners[pair[0]] not in hidden]
        return dict(shown[: max(MOST_LAMPS - len(self._all_lamps()), 0) // 2])

    @property
    def material_problems(self) -> Problems:
        slots = np.unique(self.everything.items["material"]).tolist()
        used = (self.snapshot.materials[slot] for slot in slots)
        faulty = (material for material in used if material.all_problems)
        return {f'Material "{material.name}"': material.all_problems for material in faulty}

    def object_problems(self, with_lamps: bool) -> Problems:
        problems = {
            subject: own
            for uid, found in self.snapshot.problems.items()
            for subject, own in found.items()
            if uid not in self.visibility.hidden and (with_lamps or not subject.startswith("Lamp"))
        }
        lamps = self._all_lamps() if with_lamps else []
        if len(lamps) > MOST_LAMPS:
            problems["Lamps"] = (f"of {len(lamps)}, only the {MOST_LAMPS} that matter most shine",)
        if len({lamp.receivers for lamp in lamps} - {None}) > MOST_LINKINGS:
            problem = f"only {MOST_LINKINGS} collections count; others light all"
            problems["Light linking"] = (problem,)
        return problems

    def _all_lamps(self) -> list[Lamp]:
        shown = sorted(self.snapshot.lamps.keys() - self.visibility.hidden)
        return [lamp for uid in shown for lamp in self.snapshot.lamps[uid]]

    @cached_property
    def shiny_owners(self) -> set[int]:
        is_shiny = self.everything.traits["shading"] >= Shading.SHINY
        return set(np.unique(self.everything.items["owner"][is_shiny]).tolist())
