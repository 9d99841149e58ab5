"""The light without shadows: the sky, and the lamps or the studio light."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...scene.lamps import MOST_LAMPS, Lamp
from ...scene.light_linking import Linking
from .. import device
from ..frame import Frame, Pass
from ..light.irradiance_grid import no_grid
from ..light.ray_bundles import no_bundles
from ..light.shadow_atlas import no_shadows
from ..materials.albedo import albedo_texture
from ..programs import Uniforms
from ..state.lighting import lighting_record


class Lighting(Pass):
    """Gives a frame all that lit shaders need. Later passes replace parts of it."""

    def draw(self, frame: Frame) -> device.Steps:
        if frame.is_shaded:
            frame.light = unshadowed_light(frame)
            yield


def unshadowed_light(frame: Frame) -> Uniforms:
    settings = frame.settings
    linkings = frame.visible.snapshot.table.linkings
    lamps = [_packed(lamp, linkings) for lamp in frame.visible.lamps] if settings.has_lamps else []
    record = lighting_record(settings.lighting, settings.studio, lamps, frame.view.world_to_view)
    light = frame.background | {"lighting": device.uniform_block(record)}
    light["albedo"] = albedo_texture()
    if frame.is_lit_by_sky:
        light |= {"sky_faces": settings.sky.reflected.texture, "sky_levels": settings.sky.levels}
    return light | no_shadows() | no_grid() | no_bundles() if settings.has_shadows else light


def _packed(lamp: Lamp, linkings: Sequence[Linking]) -> NDArray:
    """Returns the `Lamp` of records.glsl, given the linkings that instances have bits for."""
    record = _record_of(lamp).copy()
    record["axis"][3] = 1 << linkings.index(lamp.receivers) if lamp.receivers in linkings else 0
    return record


@lru_cache(maxsize=4 * MOST_LAMPS)
def _record_of(lamp: Lamp) -> NDArray:
    slope = 1 / max(lamp.cone[1] - lamp.cone[0], 1e-4)
    cones = {"SPOT": (slope, -lamp.cone[0] * slope, 1, 0), "AREA": (1, 0, 0, 0)}
    return device.record(
        "Lamp",
        position=(*np.negative(lamp.axis), 0) if lamp.kind == "SUN" else (*lamp.position, 1),
        intensity=(*lamp.intensity, lamp.radius),
        axis=(*lamp.axis, 0),
        cone=cones.get(lamp.kind, (0, 1, 0, 0)),
        across=(*lamp.across, lamp.factors[0]),
        upward=(*lamp.upward, lamp.factors[1]),
    )
