"""What one redraw of one viewport adds to Blender's picture."""

from collections.abc import Hashable

import bpy

from ..accumulation import Accumulation
from ..device.render_targets import RenderTargets
from ..passes import coverage
from ..renderer import SceneRenderer
from ..state.draw_settings import DrawSettings
from .compositor import Compositor
from .features import Features

# For each redraw: about half a frame at 60 Hz.
_PROBE_SECONDS = 0.008


class RegionRenderer:
    """Draws one viewport, and refines its picture on each redraw for as long as nothing changes."""

    def __init__(self) -> None:
        # Whether another redraw would improve the picture.
        self.is_unfinished = False
        self._accumulation: Accumulation | None = None
        self._key: Hashable = None
        self._targets = RenderTargets((1, 1))
        self._settings: DrawSettings | None = None
        self._hidden: tuple[Hashable, frozenset[int]] = None, frozenset()

    def draw(
        self,
        space: bpy.types.SpaceView3D,
        compositor: Compositor,
        renderer: SceneRenderer,
        features: Features,
    ) -> None:
        if features.allows_surfaces:
            renderer.draw_probes(_PROBE_SECONDS)
        if self._targets.size != compositor.view.size:
            self._targets = RenderTargets(compositor.view.size)
        if self._settings != features.settings:  # The former one has its uniforms ready.
            self._settings = features.settings
        settings, effect = self._settings, features.effect
        frame = renderer.frame_context(
            settings, compositor.view, self._targets, self._hidden_in(space, renderer)
        )
        has_surfaces = features.allows_surfaces and (
            frame.relights_all or len(frame.visible.redrawn) > 0
        )
        has_surfaces |= settings.inspection is not None
        over_world = features.has_sky and features.has_world
        has_mask = has_surfaces or over_world

        versions = renderer.snapshot.version, renderer.probes.version
        key = frame.visible, settings, compositor.view.key, versions, has_surfaces, has_mask
        if self._accumulation is None or key != self._key:
            self._key = key
            self._accumulation = Accumulation(frame, has_surfaces, features.allows_outlines)
            if has_mask:
                coverage.draw(frame)
        accumulation = self._accumulation
        wanted = features.samples if accumulation.has_surfaces or accumulation.has_outlines else 0
        if accumulation.samples < wanted:
            accumulation.add_sample()

        if features.has_sky or has_surfaces or (effect and not features.has_world):
            compositor.draw_background_and_surfaces(
                frame, over_world, has_mask, accumulation if has_surfaces else None
            )
        if effect:
            compositor.draw_effect(effect, self._targets)
        if accumulation.has_outlines:
            compositor.draw_outlines(accumulation)
        awaits_probes = features.allows_surfaces and renderer.probes.is_busy
        self.is_unfinished = accumulation.samples < wanted or awaits_probes

    def _hidden_in(self, space: bpy.types.SpaceView3D, renderer: SceneRenderer) -> frozenset[int]:
        """What local view, local collections and the filter by type hide in this viewport alone."""
        kinds = ("mesh", "curve", "surf", "meta", "font", "empty")
        filters = tuple(getattr(space, f"show_object_viewport_{kind}") for kind in kinds)
        if all(filters) and not (space.local_view or space.use_local_collections):
            return frozenset()
        key = renderer, renderer.snapshot.structure_version, filters, bool(space.local_view)
        if self._hidden[0] != key:
            objects = renderer.snapshot.objects.items()
            hidden = (uid for uid, each in objects if not _is_shown(each.original, space))
            self._hidden = key, frozenset(hidden)
        return self._hidden[1]


def _is_shown(owner: bpy.types.Object, space: bpy.types.SpaceView3D) -> bool:
    if owner.type == "EMPTY":  # The filter goes by the type of what it instances.
        if not space.show_object_viewport_mesh:
            return False
        if not space.show_object_viewport_empty:
            return not space.local_view or bool(owner.local_view_get(space))
    return bool(owner.visible_get(viewport=space))
