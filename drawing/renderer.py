"""A view layer's snapshot and its pipeline, kept in step with Blender."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import bpy

from ..blender_types import required
from ..scene.lamps import MOST_LAMPS
from ..scene.understood import Problems
from . import device
from .device.render_targets import RenderTargets
from .environment import skies
from .frame import Frame, Quality
from .light.maps import fit_cascades, survey
from .materials.material import Switches
from .pipeline import Pipeline
from .programs import CompileBudget
from .scene import ray_scene
from .scene.changes import Change, Changes
from .scene.live_probes import most_visible
from .scene.probe_volumes import ProbeVolume
from .scene.snapshot import Snapshot
from .scene.visible_set import Visibility, VisibleSet
from .state.draw_settings import DrawSettings
from .state.view import View

# So many sets of hidden objects keep their draw lists, besides those of the probes.
_MOST_VISIBLE_SETS = 8
_NO_ROOM = "there is no room for it; lower some sizes"


class SceneRenderer:
    """To draw a view: `sync`, make a `frame`, `prepare` it, and give it to an `Accumulation`."""

    def __init__(self) -> None:
        self.snapshot = Snapshot()
        self.pipeline = Pipeline()
        self.compiling = CompileBudget()
        # Count the syncs that have changed the picture, and those that have changed its outlines.
        self.revision = 0
        self.outline_revision = 0
        self.visible_sets: dict[Visibility, VisibleSet] = {}
        self._probe_settings: DrawSettings | None = None
        self._time = 0
        self._tree_building: device.Steps | None = None

    def sync(
        self,
        depsgraph: bpy.types.Depsgraph,
        sky: skies.LoadedSky | skies.PlacedSky,
        shades_all: bool = True,
        engine: str | None = None,
    ) -> Changes:
        """Takes in what has changed, and tells each part of the drawing."""
        scene = required(depsgraph.scene_eval)
        changes = self.snapshot.sync(depsgraph, Switches.of(scene, engine), shades_all)
        settings, former = DrawSettings.of_cubemaps(depsgraph, sky).linear, self._probe_settings
        self.snapshot.put_ground(required(depsgraph.scene).session_uid, settings.ground, changes)
        if former is None or settings.light_key != former.light_key:
            self._probe_settings = settings
            changes.kinds |= Change.LIGHTING
        self.visible_sets = {k: v for k, v in self.visible_sets.items() if v.follow(changes)}
        if not settings.has_lamps:
            changes.kinds &= ~Change.LAMPS
        if changes.kinds:
            self.pipeline.sync(changes)
        if changes.kinds & (Change.ITEMS | Change.PLACEMENT):
            self._tree_building = None
        self.revision += bool(changes.kinds & ~Change.OUTLINES)
        self.outline_revision += bool(changes.kinds & Change.OUTLINES)
        self._time = required(depsgraph.scene).frame_current
        return changes

    def frame(
        self,
        settings: DrawSettings,
        view: View,
        targets: RenderTargets,
        visibility: Visibility,
        quality: Quality,
    ) -> Frame:
        visible = self._visible(visibility)
        view = view if view.wind == settings.wind else replace(view, wind=settings.wind)
        hidden = visible.visibility.hidden
        return Frame(visible, settings, view, targets, quality, self.compiling, hidden)

    def focus(self, frame: Frame, views: Sequence[View], will_move: bool = False) -> None:
        """Gives lamps, live probes and the light's detail to what these views see.

        Only a view that `will_move` has a use for live probes. This reads from the GPU.
        """
        snapshot, lamps, changes = self.snapshot, frame.visible.lamps, Changes()
        if frame.is_shaded and (frame.has_shadows or len(lamps) == MOST_LAMPS):
            snapshot.watched = survey(frame, views)
            if lamps != frame.visible.choose_lamps():
                changes.kinds |= Change.LAMPS
        if will_move:
            seen = most_visible(frame.visible.traced, frame.view) if frame.can_trace else []
            if not {*seen} <= {*snapshot.live_probes}:
                # The last one stays too, or looking to and fro would draw them all anew.
                latest_first = list(dict.fromkeys(seen + snapshot.live_probes))
                snapshot.live_probes = latest_first[: len(seen) + 1]
                changes.kinds |= Change.PROBES
        if changes.kinds:
            self.visible_sets = {k: v for k, v in self.visible_sets.items() if v.follow(changes)}
            self.pipeline.sync(changes)
            frame.visible = self._visible(frame.visible.visibility)
        if frame.has_shadows:
            self.pipeline.cached_light.cache_of(frame).focus(fit_cascades(frame, snapshot.watched))

    def prepare(self, frame: Frame, budget: device.Budget) -> bool:
        """Works on what frames share: the light cache, the trees of glass, and the probes.

        Returns whether they are as good as they get at this quality.
        """
        if not frame.is_shaded:
            return True
        probes, is_moving = self.pipeline.probes, frame.quality is Quality.MOVING
        # What one viewport hides stays in the probes, which all viewports share.
        seen = frame.visible.visibility if frame.visible.visibility.is_for_render else Visibility()
        reflections = self._visible(seen).reflections
        live = reflections.live if frame.settings.reflects_scene else {}
        volumes = self.snapshot.volumes | {uid: self.snapshot.live_probe(uid) for uid in live}
        probes.follow(volumes, reflections.probes | live, self._time)
        is_lit = self.pipeline.cached_light.update(frame, budget)
        if not (is_moving or (is_lit and self._build_trees(frame, budget))):
            return False
        is_hurried = is_moving and (frame.has_shadows or frame.transparent.lacks_trees)

        def frame_of(volume: ProbeVolume, view: View, targets: RenderTargets) -> Frame:
            visibility = seen._replace(hidden=seen.hidden | {volume.uid})
            settings = required(self._probe_settings)
            made = self.frame(settings, view, targets, visibility, Quality.PROBE)
            return replace(made, light_key=frame.light_key)

        return probes.update(frame_of, is_moving, is_hurried, budget) and is_lit

    def shared_version(self, frame: Frame) -> Hashable:
        """Returns something that changes whenever `prepare` has changed how a frame looks."""
        cache = self.pipeline.cached_light.cache_of(frame) if frame.has_shadows else None
        lacks_trees = frame.is_shaded and frame.transparent.lacks_trees
        return cache, cache and cache.version, self.pipeline.probes.version, lacks_trees

    def problems(self, frame: Frame) -> Problems:
        """Returns what a frame does not show as a render would."""
        visible, objects = frame.visible, self.snapshot.objects
        problems = visible.material_problems | visible.object_problems(frame.settings.has_lamps)
        for name in ray_scene.names_left_out(visible) if frame.can_trace else ():
            problems[f'Object "{name}"'] = (ray_scene.LEFT_OUT,)
        for uid in self.snapshot.volumes.keys() & self.pipeline.probes.left_out:
            problems[f'Probe "{objects[uid].name}"'] = (_NO_ROOM,)
        return problems

    def _build_trees(self, frame: Frame, budget: device.Budget) -> bool:
        if frame.transparent.lacks_trees:
            self._tree_building = self._tree_building or frame.transparent.build_trees()
            if budget.run(self._tree_building):
                self._tree_building = None
        return not frame.transparent.lacks_trees

    def _visible(self, wanted: Visibility) -> VisibleSet:
        objects = self.snapshot.objects
        present = (uid for uid in wanted.hidden if uid in objects)
        matters = (uid for uid in present if objects[uid].groups or objects[uid].lamps)
        key = Visibility(frozenset(matters), wanted.is_for_render)
        known = self.visible_sets.pop(key, None)
        self.visible_sets[key] = known or VisibleSet(self.snapshot, key)
        probes = len(self.snapshot.volumes) + len(self.snapshot.live_probes)
        for old in list(self.visible_sets)[: -_MOST_VISIBLE_SETS - probes]:
            del self.visible_sets[old]
        return self.visible_sets[key]
