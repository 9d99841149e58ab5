"""A view layer's snapshot and probes, kept in step with Blender, and the frames made of them."""

import time
from dataclasses import replace

import bpy

from ..blender_types import required
from ..cubemap import Cubemap
from ..cubemap.arrays import Floats
from ..files.working_space import to_rec709
from .accumulation import Accumulation
from .device.render_targets import RenderTargets
from .environment import skies
from .environment.probe_volumes import ProbeVolume
from .environment.probes import Probes
from .scene import Snapshot
from .scene.snapshot import Change
from .scene.visible_set import VisibleSet
from .state.draw_settings import DrawSettings
from .state.frame_context import FrameContext
from .state.view import View


class SceneRenderer:
    def __init__(self) -> None:
        self.snapshot, self.probes = Snapshot(), Probes()
        self._visible_sets: dict[frozenset[int], VisibleSet] = {}
        self._structure_version = 0
        self._probe_settings: DrawSettings | None = None
        self._probe_targets: dict[int, RenderTargets] = {}

    def sync(self, depsgraph: bpy.types.Depsgraph, sky: skies.LoadedSky) -> None:
        changes = self.snapshot.sync(depsgraph)
        if self._structure_version != self.snapshot.structure_version:
            self._structure_version, self._visible_sets = self.snapshot.structure_version, {}
        if self.snapshot.volumes:
            settings = replace(
                DrawSettings.of_cubemaps(required(depsgraph.scene_eval), sky), sky_blur=0
            )
            if settings != self._probe_settings:
                changes.append(Change())
            self._probe_settings = settings
        self.probes.follow(self.snapshot.volumes, changes, required(depsgraph.scene).frame_current)
        self.probes.show_bakes(self._bake_of)

    def _bake_of(self, volume: ProbeVolume) -> Cubemap | None:
        opened = skies.baked(volume.baked) if volume.baked else None
        return opened.sky.cubemap if opened else None

    def frame_context(
        self, settings: DrawSettings, view: View, targets: RenderTargets, hidden: frozenset[int]
    ) -> FrameContext:
        """What a frame is drawn from, without the objects whose uids are `hidden`."""
        if hidden not in self._visible_sets:
            self._visible_sets[hidden] = VisibleSet(self.snapshot, hidden)
        view = view if view.wind == settings.wind else replace(view, wind=settings.wind)
        return FrameContext(
            self._visible_sets[hidden], settings, view, targets, self.probes.uniforms()
        )

    def draw_probes(self, seconds: float = float("inf")) -> None:
        """Draws the probes that are due: at least one step, and more until the time is up."""
        deadline = time.perf_counter() + seconds
        while self.probes.is_busy:
            self.probes.step(self._draw_probe_face)
            if time.perf_counter() > deadline:
                break

    def _draw_probe_face(self, volume: ProbeVolume, face: int) -> Floats:
        assert self._probe_settings
        # A size that is no power of two shares the viewport's shaders: see `device.placeholder`.
        view = View.of_face(face, volume.position, volume.size, volume.clip).with_margin(1)
        targets = self._probe_targets.setdefault(volume.size, RenderTargets(view.size))
        frame = self.frame_context(self._probe_settings, view, targets, frozenset([volume.uid]))
        return to_rec709(Accumulation(frame).resolve(samples=1)[1:-1, 1:-1, :3])
