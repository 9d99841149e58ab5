"""A view layer's snapshot and probes, kept in step with Blender, and the frames made of them."""

import time
from dataclasses import replace
from functools import partial

import bpy
from gpu.types import GPUTexture

from ..blender_types import required
from ..cubemap import Cubemap
from ..shaders import CompileBudget
from .device.render_targets import RenderTargets
from .environment import skies
from .environment.probe_volumes import ProbeVolume
from .environment.probes import Probes
from .frame import draw_frame
from .scene import Snapshot
from .scene.snapshot import Change
from .scene.visible_set import VisibleSet
from .state.draw_settings import DrawSettings
from .state.frame_context import FrameContext
from .state.view import View


class SceneRenderer:
    def __init__(self) -> None:
        self.snapshot, self.probes = Snapshot(), Probes()
        self.visible_sets: dict[tuple[frozenset[int], bool], VisibleSet] = {}
        self._structure_version = 0
        self.compile_budget = CompileBudget()
        self._probe_settings: DrawSettings | None = None
        self._probe_targets: dict[int, RenderTargets] = {}

    def sync(
        self,
        depsgraph: bpy.types.Depsgraph,
        sky: skies.LoadedSky | skies.PlacedSky,
        shades_all: bool = True,
    ) -> None:
        changes = self.snapshot.sync(depsgraph, shades_all)
        if self._structure_version != self.snapshot.structure_version:
            self._structure_version, self.visible_sets = self.snapshot.structure_version, {}
        if self.snapshot.volumes:
            settings = replace(
                DrawSettings.of_cubemaps(required(depsgraph.scene_eval), sky), sky_blur=0
            )
            if settings != self._probe_settings:
                changes.append(Change())
            self._probe_settings = settings
        else:
            self._probe_settings, self._probe_targets = None, {}
        self.probes.follow(self.snapshot.volumes, changes, required(depsgraph.scene).frame_current)
        self.probes.show_bakes(self._bake_of)

    def _bake_of(self, volume: ProbeVolume) -> Cubemap | None:
        opened = skies.baked(volume.baked) if volume.baked else None
        return opened.sky.cubemap if opened else None

    def frame_context(
        self,
        settings: DrawSettings,
        view: View,
        targets: RenderTargets,
        hidden: frozenset[int],
        is_moving: bool = False,
    ) -> FrameContext:
        """What a frame is drawn from, without the objects whose uids are `hidden`."""
        key = hidden, settings.is_for_render
        visible = self.visible_sets.get(key)
        if visible is None or (visible.lacks_bvhs and not is_moving):
            visible = VisibleSet(self.snapshot, hidden, is_moving, settings.is_for_render)
            self.visible_sets[key] = visible
        view = view if view.wind == settings.wind else replace(view, wind=settings.wind)
        return FrameContext(
            visible, settings, view, targets, self.probes.uniforms(), is_moving, self.compile_budget
        )

    def draw_probes(self, seconds: float = float("inf"), is_moving: bool = False) -> None:
        """Draws the probes that are due: at least one step, and more until the time is up."""
        deadline = time.perf_counter() + seconds
        if not is_moving:
            self.probes.come_to_rest()
        while self.probes.is_busy and not self.compile_budget.is_exceeded:
            self.probes.step(partial(self._draw_probe_face, is_moving))
            if not is_moving:
                self.probes.come_to_rest()
            if time.perf_counter() > deadline:
                break

    def _draw_probe_face(
        self, is_moving: bool, volume: ProbeVolume, face: int
    ) -> tuple[GPUTexture, bool]:
        # The margin is the atlas's border.
        view = View.of_face(face, volume.position, volume.size, volume.clip).with_margin(1)
        targets = self._probe_targets.setdefault(volume.size, RenderTargets(view.size))
        settings, hidden = required(self._probe_settings), frozenset([volume.uid])
        frame = self.frame_context(settings, view, targets, hidden, is_moving)
        draw_frame(frame)
        has_estimates = is_moving and len(frame.visible.transparent_items) > 0
        return targets.color, has_estimates or self.compile_budget.is_exceeded
