"""A scene's light, fixed in the world, which every view, probe and flat mirror shades from."""

import numpy as np

from .. import device
from ..frame import Frame, Quality
from ..programs import Uniforms
from ..scene.changes import LIGHT_CHANGES, Change, Changes
from .cached_shadows import CachedShadows
from .irradiance_grid import IrradianceGrid, no_grid
from .maps import Cascades, Sphere

# The detail moves once the view's middle is off by this share of its radius, or its radius by
# this factor.
_MOST_DRIFT, _MOST_ZOOM = 0.5, 1.8


class LightCache:
    """Its shadow maps follow edits at once. Its grid is replaced at rest, when the next is full."""

    def __init__(self) -> None:
        self.shadows = CachedShadows()
        self.grid: IrradianceGrid | None = None
        # Counts the updates at rest, each of which changes how the scene looks.
        self.version = 0
        self._cascades: Cascades = ()
        self._is_outdated = True
        self._filling: device.Steps | None = None

    def sync(self, changes: Changes) -> None:
        self.shadows.sync(changes)
        if changes.kinds & LIGHT_CHANGES:
            self._is_outdated = True
        # Only a first grid goes on filling while things move, since it has none to stand in.
        if changes.kinds & (LIGHT_CHANGES if self.grid else Change.ITEMS):
            self._filling = None

    def focus(self, wanted: Cascades) -> None:
        """Puts the detail where it is wanted, if it is far from there or outdated anyway."""
        if self._is_outdated or not _is_near(wanted[0], self._cascades[0]):
            self._cascades, self._is_outdated, self._filling = wanted, True, None

    def update(self, frame: Frame, budget: device.Budget) -> bool:
        """Works until the budget is spent, and returns whether nothing is left to do for now."""
        is_moving = frame.quality is Quality.MOVING
        self._cascades = self._cascades or (Sphere.round(frame.visible.everything.bounds),)
        if not budget.run(self.shadows.update(frame, self._cascades)):
            return False
        if is_moving and self.grid:
            return True
        if self._is_outdated and not (is_moving and self._filling):
            self._is_outdated, self._filling = False, self._fill(frame)
        if self._filling and budget.run(self._filling):
            self._filling = None
        return self._filling is None

    def uniforms(self, frame: Frame, filter_side: int) -> Uniforms:
        grid = self.grid.uniforms if self.grid else no_grid()
        return self.shadows.uniforms(frame, filter_side) | grid

    def _fill(self, frame: Frame) -> device.Steps:
        grid = IrradianceGrid(frame.visible.everything.bounds.astype(float), self._cascades)
        yield from grid.fill(frame, lambda: self.shadows.uniforms(frame, filter_side=1))
        self.grid = grid
        self.version += 1


def _is_near(wanted: Sphere, present: Sphere) -> bool:
    drift = np.linalg.norm(np.subtract(wanted.centre, present.centre))
    zoom = max(wanted.radius / present.radius, present.radius / wanted.radius)
    return bool(drift < _MOST_DRIFT * present.radius and zoom < _MOST_ZOOM)
