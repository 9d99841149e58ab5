"""What one redraw of one viewport adds to Blender's picture."""

from collections.abc import Hashable
from typing import Any

from ..canvas import Canvas
from ..frame import Exposure
from ..live import LiveScene
from ..look import Look
from ..passes import claims
from .features import Features
from .layers import Layers

# For each redraw: about half a frame at 60 Hz.
_PROBE_SECONDS = 0.008


class Region:
    """Remembers its picture, which it refines on each redraw for as long as nothing changes."""

    def __init__(self) -> None:
        # Whether another redraw would improve the picture.
        self.is_unfinished = False
        self._exposure: Exposure | None = None
        self._pictured: Hashable = None
        self._canvas = Canvas((1, 1))
        self._look: Look | None = None
        self._hidden: tuple[Hashable, frozenset[int]] = None, frozenset()

    def draw(self, space: Any, layers: Layers, live: LiveScene, features: Features) -> None:
        if features.allows_surfaces:
            live.draw_probes(_PROBE_SECONDS)
        if self._canvas.size != layers.view.size:
            self._canvas = Canvas(layers.view.size)
        if self._look != features.look:  # The former one has its uniforms ready.
            self._look = features.look
        look, effect = self._look, features.effect
        shot = live.shot(look, layers.view, self._canvas, self._hidden_in(space, live))
        has_surfaces = features.allows_surfaces and (shot.relights_all or len(shot.cast.ours) > 0)
        has_surfaces |= look.inspection is not None
        over_world = features.has_sky and features.has_world
        has_claims = has_surfaces or over_world

        versions = live.snapshot.version, live.probes.version
        pictured = shot.cast, look, layers.view.key, versions, has_surfaces, has_claims
        if self._exposure is None or pictured != self._pictured:
            self._pictured = pictured
            self._exposure = Exposure(shot, has_surfaces, features.allows_outlines)
            if has_claims:
                claims.draw(shot)
        exposure = self._exposure
        wanted = features.samples if exposure.has_surfaces or exposure.has_outlines else 0
        if exposure.samples < wanted:
            exposure.add_sample()

        if features.has_sky or has_surfaces or (effect and not features.has_world):
            layers.put_under(shot, over_world, has_claims, exposure if has_surfaces else None)
        if effect:
            layers.apply(effect, self._canvas)
        if exposure.has_outlines:
            layers.put_over(exposure)
        awaits_probes = features.allows_surfaces and live.probes.is_busy
        self.is_unfinished = exposure.samples < wanted or awaits_probes

    def _hidden_in(self, space: Any, live: LiveScene) -> frozenset[int]:
        """What local view, local collections and the filter by type hide in this viewport alone."""
        kinds = ("mesh", "curve", "surf", "meta", "font", "empty")
        filters = tuple(getattr(space, f"show_object_viewport_{kind}") for kind in kinds)
        if all(filters) and not (space.local_view or space.use_local_collections):
            return frozenset()
        key = live, live.snapshot.layout, filters, bool(space.local_view)
        if self._hidden[0] != key:
            residents = live.snapshot.residents.items()
            hidden = (uid for uid, each in residents if not _is_shown(each.original, space))
            self._hidden = key, frozenset(hidden)
        return self._hidden[1]


def _is_shown(owner: Any, space: Any) -> bool:
    if owner.type == "EMPTY":  # The filter goes by the type of what it instances.
        if not space.show_object_viewport_mesh:
            return False
        if not space.show_object_viewport_empty:
            return not space.local_view or bool(owner.local_view_get(space))
    return bool(owner.visible_get(viewport=space))
