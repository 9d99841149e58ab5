"""What one redraw of one viewport adds to Blender's picture."""

import time
from collections.abc import Hashable
from contextlib import ExitStack, nullcontext

from bpy.types import Object, SpaceView3D

from .. import device
from ..accumulation import Accumulation
from ..device.render_targets import RenderTargets
from ..frame import Frame, Quality
from ..renderer import SceneRenderer
from ..scene.visible_set import Visibility
from ..state.draw_settings import DrawSettings
from .compositor import Compositor
from .coverage import Coverage
from .features import Features
from .motion import Motion
from .pace import Pace

# For each redraw. While things move, that is about half a frame at 60 Hz.
_MOVING_SECONDS = 0.008
_RESTING_SECONDS = 0.02, 0.2
# In pixels: how far anti-aliasing looks along an edge.
_ANTIALIASING_REACH = 28


class RegionRenderer:
    """Draws one viewport, and refines its picture on each redraw for as long as nothing changes."""

    def __init__(self) -> None:
        # Whether a redraw at rest would improve the picture.
        self.is_unfinished = False
        self.motion = Motion()
        self.pace = Pace()
        self.uses_sky = False
        self.picture: Accumulation | None = None
        self.targets = RenderTargets((1, 1))
        self.mask_targets = RenderTargets((1, 1))
        self._coverage: Coverage
        # What the picture shows, and how good that is.
        self._subject: Hashable = None
        self._grade: Hashable = None
        self._outline_revision = 0
        self._is_focused = False
        self._last_redraw = 0.0
        self._last_subject: Hashable = None
        self._settings: DrawSettings | None = None
        self._hidden: tuple[Hashable, frozenset[int]] = None, frozenset()

    def draw(self, space: SpaceView3D, compositor: Compositor, renderer: SceneRenderer) -> None:
        features, view = compositor.features, compositor.view
        if self.targets.size != view.size:
            self.targets, self.mask_targets = RenderTargets(view.size), RenderTargets(view.size)
            self.picture = None
        if self._settings != features.settings:  # The former one has its uniforms ready.
            self._settings = features.settings
        hidden = self._hidden_in(space, renderer)
        if features.is_bare_side_view and features.settings.ground:
            hidden |= {renderer.snapshot.ground_uid}
        visibility = Visibility(hidden)
        subject = renderer, renderer.revision, self._settings, view.key, visibility
        has_changed, self._last_subject = subject != self._last_subject, subject
        is_moving = has_changed or not self.motion.has_settled
        quality = Quality.MOVING if is_moving else Quality.DRAFT
        frame = renderer.frame(self._settings, view, self.targets, visibility, quality)
        is_any_ours = features.is_all_ours or frame.settings.relights_all or frame.visible.redrawn
        is_inspected = frame.settings.inspection is not None
        frame.has_surfaces = bool(features.allows_surfaces and is_any_ours) or is_inspected

        renderer.compiling.renew(1)
        budget = device.Budget(renderer.compiling, self._seconds(is_moving))
        is_prepared = self._prepare(renderer, frame, budget)
        with ExitStack() as recycling:
            if has_changed:
                recycling.enter_context(self.targets.recycled())
                recycling.enter_context(self.mask_targets.recycled())
            picture = self._picture_of(frame, subject, features, renderer)
            is_complete = self._add_samples(picture, features.samples, is_prepared, budget)
            is_final = is_prepared and is_complete and not picture.has_stand_ins
            self.is_unfinished = is_moving or not is_final
            self._composite(compositor, picture)
        if not self.is_unfinished:
            picture.finish()

        self.uses_sky = features.has_sky or (frame.has_surfaces and frame.is_lit_by_sky)
        self._last_redraw = time.perf_counter()
        if has_changed:
            self.motion.restart_delay()

    def _seconds(self, is_moving: bool) -> float:
        """At rest we take as long as Blender did, so that a slow computer finishes too."""
        least, most = _RESTING_SECONDS
        took = time.perf_counter() - self._last_redraw
        return _MOVING_SECONDS if is_moving else min(max(took, least), most)

    def _prepare(self, renderer: SceneRenderer, frame: Frame, budget: device.Budget) -> bool:
        if frame.quality is Quality.MOVING:
            self._is_focused = False
        elif not self._is_focused:
            renderer.focus(frame, [frame.view], will_move=True)
            self._is_focused = True
        # The materials in view are compiled first.
        if self.picture is None or self.picture.has_stand_ins:
            return False
        return renderer.prepare(frame, budget)

    def _picture_of(
        self, frame: Frame, subject: Hashable, features: Features, renderer: SceneRenderer
    ) -> Accumulation:
        """Returns the samples so far, or a new start if the picture is another one now."""
        has_mask = (frame.has_surfaces or features.is_over_world) and not features.is_all_ours
        stride = self.pace.stride if frame.is_shaded and frame.quality is Quality.MOVING else 1
        subject = subject, frame.has_surfaces, has_mask, features.allows_outlines
        grade, former = (frame.quality, renderer.shared_version(frame)), self.picture
        if former and (subject, grade) == (self._subject, self._grade) and not former.has_stand_ins:
            if self._outline_revision != renderer.outline_revision:
                former.outlines.give_back()
            self._outline_revision = renderer.outline_revision
            return former
        is_same = former and subject == self._subject
        if not is_same or (stride > 1 and not self._coverage.mask):
            self._coverage = Coverage(frame, self.mask_targets, has_mask or stride > 1)
        outlines, mask = features.allows_outlines, self._coverage.mask
        self.picture = Accumulation(renderer.pipeline, frame, True, outlines, mask, stride)
        if former and is_same and not former.has_stand_ins:
            self.picture.fade_from(former)
        if former:
            former.give_back()
        if not features.is_all_ours:
            self.picture.rect = self._coverage.rect(_ANTIALIASING_REACH)
        self._subject, self._grade = subject, grade
        self._outline_revision = renderer.outline_revision
        return self.picture

    def _add_samples(
        self, picture: Accumulation, for_edges: int, is_prepared: bool, budget: device.Budget
    ) -> bool:
        """Draws this redraw's part, and returns whether the picture then has all its samples."""
        wanted = picture.samples_to_finish(for_edges)
        outlines = for_edges if picture.frame.quality is Quality.DRAFT else 1
        outlines *= picture.has_outlines
        if picture.samples == 0 < wanted:
            with self.pace.timing() if picture.frame.quality is Quality.DRAFT else nullcontext():
                picture.add_sample(budget, wanted)
        elif picture.outlines.samples < outlines:
            picture.add_outline_sample()
        elif picture.samples < wanted and is_prepared:
            picture.add_sample(budget, wanted)
        return picture.samples >= wanted and picture.outlines.samples >= outlines

    def _composite(self, compositor: Compositor, picture: Accumulation) -> None:
        features = compositor.features
        if features.is_all_ours:
            compositor.draw_whole(picture)
        elif picture.shown or features.has_sky or (features.effect and not features.has_world):
            compositor.draw_background_and_surfaces(picture, self._coverage, not self.is_unfinished)
        if features.effect:
            compositor.draw_effect(features.effect, self.targets)
        if picture.has_outlines:
            compositor.draw_outlines(picture)

    def _hidden_in(self, space: SpaceView3D, renderer: SceneRenderer) -> frozenset[int]:
        """Returns what local view, local collections and the filter by type hide here alone."""
        kinds = ("mesh", "curve", "surf", "meta", "font", "empty", "curves", "pointcloud")
        filters = tuple(getattr(space, f"show_object_viewport_{kind}") for kind in kinds)
        if all(filters) and not (space.local_view or space.use_local_collections):
            return frozenset()
        snapshot = renderer.snapshot
        key = snapshot, snapshot.listings, filters, bool(space.local_view)
        if self._hidden[0] != key:
            shown = snapshot.originals.items()
            meshes = ((uid, obj) for uid, obj in shown if snapshot.objects[uid].groups)
            self._hidden = key, frozenset(uid for uid, obj in meshes if not _is_shown(obj, space))
        return self._hidden[1]


def _is_shown(owner: Object, space: SpaceView3D) -> bool:
    if owner.type == "EMPTY":  # The filter goes by the type of what it instances.
        if not space.show_object_viewport_mesh:
            return False
        if not space.show_object_viewport_empty:
            return not space.local_view or bool(owner.local_view_get(space))
    return bool(owner.visible_get(viewport=space))
