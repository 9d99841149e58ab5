"""Shadow maps that stay: one source for the sky's strongest light, and one for each lamp."""

from typing import NamedTuple

import numpy as np
from gpu.types import GPUTexture

from .. import device
from ..frame import Frame, Quality
from ..programs import Uniforms
from ..scene.changes import Change, Changes
from ..scene.item_set import ItemSet
from . import shadow_atlas
from .maps import Cascades
from .shadow_atlas import ShadowAtlas, ShadowSource

# The strongest lamps, whose shadows follow moving objects on every frame, as the sun's do.
LIVE_LAMPS = 4
# Of the other lamps, so many that have moved themselves are drawn in one frame.
_LAGGING_LAMPS_IN_A_FRAME = 2
_SUN = 0
_SUN_SIDE, _LIVE_SIDE, _LAGGING_SIDE = 1024, 512, 256


class _Movers(NamedTuple):
    """The casters, parted into those that move and those that stand still."""

    of: ItemSet
    has_wind: bool
    moving: ItemSet
    still: ItemSet


class CachedShadows:
    """Keeps the live maps a second time without what moves, so that only that is drawn again."""

    def __init__(self) -> None:
        self._atlas: ShadowAtlas | None = None
        self._still_depths: GPUTexture | None = None
        self._movers: _Movers | None = None
        self._moving_owners: set[int] = set()
        self._has_rested = True
        self._has_new_materials = False
        self._wind = (0.0, 0.0, 0.0)
        # The slots that show the casters as they are now.
        self._current: set[int] = set()
        # The live slots whose still casters are as they are now, each with the tiles moved over.
        self._touched: dict[int, set[int]] = {}

    def sync(self, changes: Changes) -> None:
        self._has_new_materials |= bool(changes.kinds & Change.MATERIALS)
        has_new_movers = not changes.moved <= self._moving_owners
        if has_new_movers:
            still_moving = set() if self._has_rested else self._moving_owners
            self._moving_owners = changes.moved | still_moving
        if has_new_movers or changes.kinds & Change.ITEMS:
            self._movers = None
            self._touched.clear()
        if changes.kinds & (Change.ITEMS | Change.PLACEMENT):
            self._has_rested = False
            self._current.clear()

    def update(self, frame: Frame, cascades: Cascades) -> device.Steps:
        """Draws what is outdated. While things move, that is the live maps and lamps that move."""
        is_moving = frame.quality is Quality.MOVING
        self._follow(frame, is_moving)
        sources = _sources_of(frame, cascades)
        live = list(sources)[: 1 + LIVE_LAMPS]
        atlas, is_new = self._atlas_for(sources, live)
        lagging = 0
        for slot, source in sources.items():
            is_aimed = atlas.sources.get(slot) == source
            if is_aimed and (slot in self._current or (is_moving and slot not in live)):
                continue
            lagging += slot not in live
            if is_moving and not is_new and lagging > _LAGGING_LAMPS_IN_A_FRAME:
                break
            casters = frame.visible.casters_for(source.blockers)
            yield from casters.draw_list.compile(shadow_atlas.SHADOW_DEPTH, frame.compiling)
            if slot in live and not source.blockers and len(self._parted(frame).moving):
                yield from self._draw_live(frame, atlas, slot, source)
            else:
                atlas.draw(frame, slot, source, casters.draw_list, shadow_atlas.DITHERED)
                self._touched.pop(slot, None)
            self._current.add(slot)
            if not is_moving:
                yield

    def uniforms(self, frame: Frame, filter_side: int) -> Uniforms:
        if self._atlas is None or _SUN not in self._atlas.sources:
            return shadow_atlas.no_shadows()
        sun = frame.settings.sky_light(frame.settings.sky.strongest_light.irradiance)
        return self._atlas.uniforms((*sun, 0), 0, filter_side)

    def _follow(self, frame: Frame, is_moving: bool) -> None:
        """Notes what `sync` cannot know: the wind, and whether things have come to rest."""
        if frame.view.wind != self._wind and frame.visible.shadow_casters.traits["sways"].any():
            if any(frame.view.wind[:2]) != any(self._wind[:2]):
                self._touched.clear()
            self._wind = frame.view.wind
            self._current.clear()
        if not is_moving:
            self._has_rested = True
            if self._has_new_materials:
                self._has_new_materials = False
                self._current.clear()
                self._touched.clear()

    def _atlas_for(
        self, sources: dict[int, ShadowSource], live: list[int]
    ) -> tuple[ShadowAtlas, bool]:
        """Returns an atlas that has room for these sources, and whether it is a new one."""
        layout = {}
        for slot, source in sources.items():
            side = _SUN_SIDE if source.position is None else _LIVE_SIDE
            layout[slot] = shadow_atlas.Row(side if slot in live else _LAGGING_SIDE, source.tiles)
        if self._atlas and self._atlas.layout == layout:
            return self._atlas, False
        self._atlas, self._still_depths = ShadowAtlas(layout), None
        self._touched.clear()
        return self._atlas, True

    def _parted(self, frame: Frame) -> _Movers:
        casters, has_wind = frame.visible.shadow_casters, any(frame.view.wind[:2])
        if not self._movers or (self._movers.of, self._movers.has_wind) != (casters, has_wind):
            moves = np.isin(casters.items["owner"], list(self._moving_owners))
            moves |= casters.traits["sways"] & has_wind
            self._movers = _Movers(casters, has_wind, casters.where(moves), casters.where(~moves))
        return self._movers

    def _draw_live(
        self, frame: Frame, atlas: ShadowAtlas, slot: int, source: ShadowSource
    ) -> device.Steps:
        movers = self._parted(frame)
        yield from movers.moving.draw_list.compile(shadow_atlas.OVER_STILL, frame.compiling)
        still = self._still_depths = self._still_depths or device.empty_texture(atlas.size, "R32F")
        if slot not in self._touched or atlas.sources.get(slot) != source:
            atlas.draw(frame, slot, source, movers.still.draw_list, shadow_atlas.DITHERED)
            atlas.keep(slot, still)
            self._touched[slot] = set()
        moving = movers.moving.draw_list
        self._touched[slot] = atlas.draw_over(frame, slot, still, moving, self._touched[slot])


def _sources_of(frame: Frame, cascades: Cascades) -> dict[int, ShadowSource]:
    settings = frame.settings
    towards_sun = settings.in_world(settings.sky.strongest_light.direction)
    sources = {_SUN: ShadowSource.of_direction(towards_sun, cascades)}
    lamps = frame.visible.lamps if settings.has_lamps else ()
    for slot, lamp in enumerate(lamps, shadow_atlas.FIRST_LAMP):
        if lamp.casts_shadow:
            sources[slot] = ShadowSource.of_lamp(lamp, cascades)
    return sources
