"""Shadows and bounced light out of the light cache, which costs a view no draw of its own."""

from dataclasses import replace

from .. import device
from ..frame import Frame, Pass, Quality
from ..light.light_cache import LightCache
from ..scene.changes import Changes
from .lighting import unshadowed_light

# Views that hide other objects have other light. So many of them keep theirs.
_MOST_CACHES = 3
# In texels. Samples at rest smooth each other's edges.
_FILTER_SIDE = 3


class CachedLight(Pass):
    def __init__(self) -> None:
        # The one that was used last comes last.
        self._caches: dict[frozenset[int], LightCache] = {}

    def sync(self, changes: Changes) -> None:
        for cache in self._caches.values():
            cache.sync(changes)

    def cache_of(self, frame: Frame) -> LightCache:
        cache = self._caches.pop(frame.light_key, None) or LightCache()
        self._caches[frame.light_key] = cache
        for key in list(self._caches)[:-_MOST_CACHES]:
            del self._caches[key]
        return cache

    def update(self, frame: Frame, budget: device.Budget) -> bool:
        """Works on the frame's cache, and returns whether that is as good as it gets for now."""
        if not frame.has_shadows:
            self._caches.pop(frame.light_key, None)
            return True
        own = replace(frame, settings=frame.settings.linear)
        own.light = unshadowed_light(own)
        return self.cache_of(frame).update(own, budget)

    def draw(self, frame: Frame) -> device.Steps:
        if frame.has_shadows:
            cache = self.cache_of(frame)
            side = 1 if frame.quality is Quality.RESTING else _FILTER_SIDE
            frame.light |= cache.uniforms(frame, side)
            yield
