"""At rest, the light that bounces off surfaces too near for the cache's grid to tell apart."""

from weakref import WeakKeyDictionary

from .. import device
from ..frame import Frame, History, Pass, Quality
from ..light.maps import Sphere, fit_cascades, spread_axes, survey
from ..light.ray_bundles import RayBundles
from .cached_light import CachedLight

_SIDE, _LAYERS = 96, 3
# So many samples share one set of directions. Near light has little noise.
_SAMPLES_IN_A_ROUND = 2
# Of the finest cascade, and in cells of the grid.
_WIDENING, _NEAR_CELLS = 1.5, 5


class NearBounce(Pass):
    def __init__(self, cached_light: CachedLight) -> None:
        self._cached_light = cached_light
        self._bundles: WeakKeyDictionary[History, RayBundles] = WeakKeyDictionary()

    def draw(self, frame: Frame) -> device.Steps:
        if frame.quality is not Quality.RESTING or not frame.has_shadows:
            return
        number, turn = divmod(frame.view.sample - 1, _SAMPLES_IN_A_ROUND)
        bundles = self._bundles.get(frame.history)
        if bundles is None or turn == 0:
            bundles = bundles or self._bundles_for(frame)
            yield from bundles.draw(frame, spread_axes(number), frame.light)
            self._bundles[frame.history] = bundles
        frame.light |= bundles.uniforms

    def _bundles_for(self, frame: Frame) -> RayBundles:
        (centre, radius), *coarser = fit_cascades(frame, survey(frame, [frame.view]))
        sphere = Sphere(centre, radius * _WIDENING if coarser else radius)
        grid = self._cached_light.cache_of(frame).grid
        return RayBundles((sphere,), _SIDE, _LAYERS, _NEAR_CELLS * grid.finest_cell if grid else 0)
