"""What one redraw of one viewport adds to Blender's picture."""

import time
from collections.abc import Hashable

import bpy

from ...shaders import CompileBudget
from ..accumulation import Accumulation
from ..device.render_targets import RenderTargets
from ..passes import coverage
from ..renderer import SceneRenderer
from ..state.draw_settings import DrawSettings
from ..state.frame_context import FrameContext
from .compositor import Compositor
from .features import Features
from .motion import Motion

# For each redraw: about half a frame at 60 Hz.
_PROBE_SECONDS = 0.008
_REFINING_SECONDS = 0.02, 0.2


class RegionRenderer:
    """Draws one viewport, and refines its picture on each redraw for as long as nothing changes."""

    def __init__(self) -> None:
        # Whether a redraw at rest would improve the picture.
        self.is_unfinished = False
        self.motion = Motion()
        self.uses_sky = False
        self._accumulation: Accumulation | None = None
        self._key: Hashable = None
        self._has_stand_ins = False
        self._last_redraw = 0.0
        self._targets = RenderTargets((1, 1))
        self._settings: DrawSettings | None = None
        self._hidden: tuple[Hashable, frozenset[int]] = None, frozenset()

    def draw(
        self, space: bpy.types.SpaceView3D, compositor: Compositor, renderer: SceneRenderer
    ) -> None:
        features, view = compositor.features, compositor.view
        if self._targets.size != view.size:
            self._targets = RenderTargets(view.size)
        if self._settings != features.settings:  # The former one has its uniforms ready.
            self._settings = features.settings
        hidden = self._hidden_in(space, renderer)
        has_changed = self.motion.follow(
            (renderer.snapshot.version, self._settings, view.key, hidden)
        )
        is_moving = has_changed or not self.motion.has_settled
        budget = renderer.compile_budget = CompileBudget(1)
        if features.allows_surfaces and not self._has_stand_ins:
            renderer.draw_probes(_PROBE_SECONDS, is_moving)
        frame = renderer.frame_context(self._settings, view, self._targets, hidden, is_moving)
        accumulation = self._accumulation_for(frame, features, renderer)
        wanted, is_draft = (
            accumulation.samples_to_finish(features.samples),
            accumulation.samples == 0,
        )
        if accumulation.samples < wanted:
            accumulation.add_sample(budget, self._refining_seconds())
        _composite(compositor, frame, accumulation)
        self._has_stand_ins = budget.is_exceeded and (is_draft or not accumulation.refinement)
        self._last_redraw = time.perf_counter()

        awaits_probes = features.allows_surfaces and renderer.probes.is_busy
        self.is_unfinished = (
            is_moving or accumulation.samples < wanted or awaits_probes or self._has_stand_ins
        )
        self.uses_sky = features.has_sky or (accumulation.has_surfaces and frame.is_lit_by_sky)
        if has_changed:
            self.motion.restart_delay()

    def _refining_seconds(self) -> float:
        """As long as Blender took for its part, so that a slow computer finishes too."""
        least, most = _REFINING_SECONDS
        return min(max(time.perf_counter() - self._last_redraw, least), most)

    def _accumulation_for(
        self, frame: FrameContext, features: Features, renderer: SceneRenderer
    ) -> Accumulation:
        """The samples so far, or a new start if the picture is another one now."""
        has_surfaces = features.allows_surfaces and (
            frame.relights_all or len(frame.visible.redrawn) > 0
        )
        has_surfaces |= frame.settings.inspection is not None
        has_mask = has_surfaces or features.is_over_world
        versions = renderer.snapshot.version, renderer.probes.version
        key = (
            frame.visible,
            frame.settings,
            frame.view.key,
            frame.is_moving,
            versions,
            has_surfaces,
            has_mask,
        )
        if self._accumulation is None or key != self._key or self._has_stand_ins:
            self._targets.free_unused()
            self._key = key
            self._accumulation = Accumulation(frame, has_surfaces, features.allows_outlines)
            if has_mask:
                coverage.draw_mask(frame)
        return self._accumulation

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


def _composite(compositor: Compositor, frame: FrameContext, accumulation: Accumulation) -> None:
    features = compositor.features
    if accumulation.has_surfaces:
        compositor.draw_background_and_surfaces(frame, accumulation)
    elif features.has_sky or (features.effect and not features.has_world):
        compositor.draw_background_and_surfaces(frame, None)
    if features.effect:
        compositor.draw_effect(features.effect, frame.targets)
    if accumulation.has_outlines:
        compositor.draw_outlines(accumulation)


def _is_shown(owner: bpy.types.Object, space: bpy.types.SpaceView3D) -> bool:
    if owner.type == "EMPTY":  # The filter goes by the type of what it instances.
        if not space.show_object_viewport_mesh:
            return False
        if not space.show_object_viewport_empty:
            return not space.local_view or bool(owner.local_view_get(space))
    return bool(owner.visible_get(viewport=space))
