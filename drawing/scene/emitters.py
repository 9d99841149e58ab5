"""Lamps that stand in for strongly glowing meshes, which bounced light would find too seldom."""

from dataclasses import replace
from math import pi, sqrt

import numpy as np
from numpy.typing import NDArray

from ...cubemap.arrays import Floats
from ...scene.lamps import ON_MATTE_MATERIALS, Lamp
from ...scene.light_linking import Linking
from ..materials.table import MaterialTable
from .items import ItemTable

# So many become lamps, the strongest first. More candidates than the second number are not sorted.
_MOST_EMITTERS, _MOST_CANDIDATES = 8, 64
_MOST_TRIANGLES = 20_000
# How far a mesh's area may be from that of the rectangle or the ball that has its spread.
_AREA_TOLERANCE = 1.4
# Of a flat mesh's size: how thick it may be, and how far before it its lamps lie.
_THICKNESS = 0.02
_FACTORS = 1, ON_MATTE_MATERIALS


def emitter_lamps(
    glowing: NDArray, table: ItemTable, materials: MaterialTable
) -> dict[int, list[Lamp]]:
    """Returns the lamps of those `glowing` items that are flat or round, by their places."""
    found = glowing[glowing["bounces"] & (glowing["triangles"] <= _MOST_TRIANGLES)]
    lamps = {}
    for item in found if len(found) <= _MOST_CANDIDATES else ():
        submesh, rows = table.submeshes[item["submesh"]], table.instances["row"][item["instance"]]
        corners = submesh.geometry.attributes["position"][submesh.triangles]
        record, owner = materials[item["material"]].record, int(item["owner"])
        # Light leaves a ball only if that casts no shadow, which can be said of whole objects.
        is_alone = np.count_nonzero(table.items["owner"] == owner) == 1
        radiance = record["emission"] * record["weight"]
        corners = corners @ rows[:3, :3].T + rows[:3, 3]
        if own := _lamps_of(corners.astype(float), radiance, owner if is_alone else None):
            lamps[int(item["place"])] = own
    return dict(sorted(lamps.items(), key=lambda pair: pair[1][0].rank)[:_MOST_EMITTERS])


def _lamps_of(corners: Floats, radiance: Floats, owner: int | None) -> list[Lamp]:
    edges = corners[:, 1:] - corners[:, :1]
    areas = np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1) / 2
    if not 0 < (area := float(areas.sum())) < np.inf:
        return []
    middle = areas @ corners.mean(axis=1) / area
    # A triangle's second moments are those of the middles of its edges.
    offsets = (corners + np.roll(corners, 1, axis=1)) / 2 - middle
    moments = np.einsum("t,tci,tcj->ij", areas / (3 * area), offsets, offsets)
    variances, axes = np.linalg.eigh(moments)
    thin, short, long = np.sqrt(3 * variances.clip(0))  # The half sides of such a box.
    if thin < _THICKNESS * short and _is_near(area, 4 * short * long):
        normal, across, upward = axes.T
        shape = sqrt(short * long), True, (0, 0), tuple(across * short), tuple(upward * long)
        lamps = []
        for side in (normal, -normal):
            position, intensity = tuple(middle + side * _THICKNESS * short), tuple(radiance * area)
            lamps.append(Lamp("AREA", position, tuple(side), intensity, *shape, factors=_FACTORS))
        return lamps
    if owner is None or long > 2 * thin or not _is_near(area, 4 * pi * variances.sum()):
        return []
    # A convex body shows a quarter of its area, on average (Cauchy).
    intensity, radius = tuple(radiance * area / 4), sqrt(area / (4 * pi))
    bulb = Lamp("POINT", tuple(middle), (0, 0, -1), intensity, radius, True, factors=_FACTORS)
    return [replace(bulb, blockers=Linking(frozenset(), frozenset([owner])))]


def _is_near(area: float, other: float) -> bool:
    return other / _AREA_TOLERANCE < area < other * _AREA_TOLERANCE
