"""From a sky's sun to the lamp that takes its place."""

import numpy as np

from ...cubemap import Cubemap
from ...cubemap.frames import NATIVE
from ...cubemap.sun import SkyLight, find_sun, floor_irradiance, is_clipped
from .options import SunLamp

NO_SUN = "This sky has no sun"
UNKNOWN_STRENGTH = "Its brightest light is cut off, so the strength of any sun in it is unknown"


def sun_lamp_of(cubemap: Cubemap) -> SunLamp | None:
    """Returns the lamp for a sky's sun, if it has one that can be measured."""
    sun = find_sun(cubemap)
    if sun is None:
        return None
    direction = sun.direction @ NATIVE.matrix
    towards, irradiance, fill = (tuple(v.tolist()) for v in (direction, sun.irradiance, sun.fill))
    share = sun.irradiance.sum() * max(direction[2], 0) / max(floor_irradiance(cubemap), 1e-30)
    return SunLamp(towards, irradiance, fill, share_on_floor=min(float(share), 1))


def without_sun(cubemap: Cubemap, sun: SunLamp) -> Cubemap:
    direction = NATIVE.matrix @ np.array(sun.direction)
    return SkyLight(direction, np.array(sun.irradiance), np.array(sun.fill)).taken_from(cubemap)


def why_no_sun(cubemap: Cubemap, is_8bit: bool) -> str:
    return UNKNOWN_STRENGTH if is_8bit or is_clipped(cubemap) else NO_SUN


def why_no_lamp(cubemap: Cubemap, is_8bit: bool) -> str:
    """Returns the warning for files that were to leave their sun to a lamp, and have none."""
    reason = why_no_sun(cubemap, is_8bit)
    advice = ". Give it one with Add Sun Lamp, or --sun-at" if reason == UNKNOWN_STRENGTH else ""
    return f"{reason}{advice}. The kit has no lamp"
