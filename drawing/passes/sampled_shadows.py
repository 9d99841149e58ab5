"""At rest, shadow maps for one sample: from a few directions of the sky, and points on lamps."""

from weakref import WeakKeyDictionary

import numpy as np

from ...scene.lamps import Lamp
from .. import device
from ..environment.sky_sampling import SkySampler
from ..frame import Frame, History, Pass, Quality
from ..light.maps import Cascades, fit_cascades, surfaces_in
from ..light.shadow_atlas import FIRST_LAMP, Row, ShadowAtlas, ShadowSource
from ..state.view import GOLDEN_STEP, View, quasi_random
from .cached_light import CachedLight

_SKY_DIRECTIONS = 12
# More lamps than this take turns to be seen from another point. All of them always shine.
_LAMPS_IN_A_SAMPLE = 4
# What the samples of one picture have in common.
_Shared = tuple[ShadowAtlas, Cascades, SkySampler]


class SampledShadows(Pass):
    def __init__(self, cached_light: CachedLight) -> None:
        self._cached_light = cached_light
        self._shared: WeakKeyDictionary[History, _Shared] = WeakKeyDictionary()

    def draw(self, frame: Frame) -> device.Steps:
        if frame.quality is not Quality.RESTING or not frame.has_shadows:
            return
        settings, sample = frame.settings, frame.view.sample
        lit = enumerate(frame.visible.lamps if settings.has_lamps else (), FIRST_LAMP)
        lamps = {slot: lamp for slot, lamp in lit if lamp.casts_shadow}
        if frame.history not in self._shared:
            self._shared[frame.history] = self._shared_for(frame, lamps)
        atlas, cascades, sampler = self._shared[frame.history]

        # With its bits reversed, the count fills the gaps evenly (van der Corput 1935).
        offset = (int(f"{sample - 1:016b}"[::-1], 2) / 2**16 + 0.027) % 1
        numbers = (np.arange(_SKY_DIRECTIONS) + offset) / _SKY_DIRECTIONS
        in_cube, lights = sampler.choose(numbers, quasi_random(sample))
        sources = {
            slot: ShadowSource.of_direction(direction, cascades, turn=sample, is_coarse=True)
            for slot, direction in enumerate(settings.in_world(in_cube))
        }
        lights[:, :3] = settings.sky_light(lights[:, :3]) / (np.pi * _SKY_DIRECTIONS)
        if frame.visible.has_toon_shading:  # A ramp would turn the samples' noise into a blur.
            sun = settings.sky.strongest_light
            towards_sun = settings.in_world(sun.direction)
            sources[_SKY_DIRECTIONS] = ShadowSource.of_direction(towards_sun, cascades, sample)
            lights = np.vstack([lights, (*settings.sky_light(sun.irradiance), 0)])
        turns = -(-len(lamps) // _LAMPS_IN_A_SAMPLE)
        for number, (slot, lamp) in enumerate(lamps.items()):
            count, wait = divmod(sample + number, turns)
            if wait == 0 or slot not in atlas.sources:
                sources[slot] = ShadowSource.of_lamp(lamp, cascades, count)
        yield from atlas.prepare(0, sources[0], frame.visible.shadow_casters.draw_list)
        for slot, source in sources.items():
            threshold = (sample * GOLDEN_STEP + slot * 2**0.5) % 1
            casters = frame.visible.casters_for(source.blockers).draw_list
            atlas.draw(frame, slot, source, casters, threshold)
            yield
        frame.light |= atlas.uniforms(lights, _SKY_DIRECTIONS, filter_side=1, turn=sample)

    def _shared_for(self, frame: Frame, lamps: dict[int, Lamp]) -> _Shared:
        (points, normals), sampler = surfaces_in(frame, frame.view), frame.settings.sky.sampler
        cascades = fit_cascades(frame, points)
        if grid := self._cached_light.cache_of(frame).grid:
            seen, view = grid.sky_visibility, frame.view
            if frame.can_trace and view.is_perspective:  # Mirrors show what lies all round the eye.
                eye, clip = view.view_to_world[:3, 3], (1e-3 * cascades[0].radius, 1e6)
                around = [surfaces_in(frame, View.of_face(face, eye, 1, clip)) for face in range(6)]
                points, normals = map(np.concatenate, zip((points, normals), *around, strict=True))
            cosines = normals @ frame.settings.in_world(seen.directions).T
            # Things too small for these few points may face any way.
            importance = seen.importance(points, view.towards_eye(points), cosines.clip(0.4))
            sampler = sampler.guided(seen.directions, importance)
        return _atlas_for(frame, lamps, cascades), cascades, sampler


def _atlas_for(frame: Frame, lamps: dict[int, Lamp], cascades: Cascades) -> ShadowAtlas:
    side = int(np.clip(max(frame.view.size) // 2, 256, 640 if len(cascades) < 3 else 448))
    directional = Row(side, len(cascades))
    layout = dict.fromkeys(range(_SKY_DIRECTIONS + frame.visible.has_toon_shading), directional)
    for number, (slot, lamp) in enumerate(lamps.items()):
        own_side = 512 if number < _LAMPS_IN_A_SAMPLE else 256
        layout[slot] = directional if lamp.kind == "SUN" else Row(own_side, 6)
    return ShadowAtlas(layout)
