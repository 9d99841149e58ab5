"""The one place that chooses what each surface reflects."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...cubemap.arrays import Indices
from ..materials.material import Shading
from .items import ENVIRONMENTS
from .mirror_planes import coplanar_groups
from .snapshot import Snapshot


class Reflection(IntEnum):
    # The sky, and the light cache where the scene hides the sky.
    AMBIENT = 0
    # The sky, whatever stands in the way.
    SKY = 1
    # The light probes that hold each pixel. Outside them it is AMBIENT.
    PLACED_PROBES = 2
    # Its object's own probe, whose uid is its source.
    OWN_PROBE = 3
    # Rays at rest. While the view moves, a live probe if its source is its uid, and else AMBIENT.
    TRACED = 4
    # Rays at rest, and while the view moves a picture for the plane whose number is its source.
    PLANAR = 5


class ReflectionKey(NamedTuple):
    reflection: Reflection
    reflection_source: int = 0


class Reflections(NamedTuple):
    """The choice for each of some items."""

    kinds: Indices
    sources: Indices
    # The probes that any item takes, and whether one needs its roughness levels.
    probes: dict[int, bool]
    # The same for the live probes of traced items.
    live: dict[int, bool]

    def is_same_as(self, other: "Reflections") -> bool:
        pairs = (self.kinds, other.kinds), (self.sources, other.sources)
        return all(np.array_equal(*pair) for pair in pairs) and self.probes == other.probes


def choose_reflections(snapshot: Snapshot, items: NDArray) -> Reflections:
    """An object's own setting comes first, then the probes round it, and last the rays."""
    traits = snapshot.materials.traits[items["material"]]
    is_shiny, is_rough = traits["shading"] >= Shading.SHINY, ~traits["is_polished"]
    kinds, sources = np.zeros((2, len(items)), np.int32)
    kinds[items["environment"] == ENVIRONMENTS.index("SKY")] = Reflection.SKY

    has_own = is_shiny & (items["environment"] == ENVIRONMENTS.index("SCENE"))
    kinds[has_own], sources[has_own] = Reflection.OWN_PROBE, items["owner"][has_own]
    probes = dict.fromkeys(np.unique(sources[has_own]).tolist(), False)
    probes |= dict.fromkeys(np.unique(sources[has_own & is_rough]).tolist(), True)

    free = np.flatnonzero(is_shiny & (kinds == Reflection.AMBIENT))
    placed = [volume for volume in snapshot.volumes.values() if volume.is_placed and len(free)]
    boxes = snapshot.table.boxes[items["place"][free]] if placed else snapshot.table.boxes
    for volume in placed:
        if len(inside := free[volume.influence.touches(boxes)]):
            kinds[inside], probes[volume.uid] = Reflection.PLACED_PROBES, is_rough[inside].any()

    is_traced = traits["can_be_traced"] & (kinds == Reflection.AMBIENT)
    kinds[is_traced] = Reflection.TRACED
    mirrors = np.flatnonzero(is_traced & traits["is_mirror"])
    for number, members in enumerate(coplanar_groups(snapshot, items[mirrors])):
        kinds[mirrors[members]], sources[mirrors[members]] = Reflection.PLANAR, number
    is_live = (kinds == Reflection.TRACED) & np.isin(items["owner"], snapshot.live_probes)
    sources[is_live] = items["owner"][is_live]
    live = {uid: is_rough[sources == uid].any() for uid in np.unique(sources[is_live]).tolist()}
    return Reflections(kinds, sources, probes, live)
