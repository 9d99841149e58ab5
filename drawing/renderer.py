"""A view layer's snapshot and probes, kept in step with Blender."""

import time
from dataclasses import replace

import bpy

from ..cubemap import Cubemap
from ..cubemap.faces import Floats
from ..files.working_space import to_rec709
from . import skies
from .canvas import Canvas
from .cast import Cast
from .frame import Exposure
from .look import Look
from .probes import Probes
from .shot import Shot
from .snapshot import Snapshot
from .snapshot.snapshot import Change
from .snapshot.volumes import Volume
from .view import View


class LiveScene:
    def __init__(self) -> None:
        self.snapshot, self.probes = Snapshot(), Probes()
        self._casts: dict[frozenset[int], Cast] = {}
        self._layout = 0
        self._probe_look: Look | None = None
        self._probe_canvases: dict[int, Canvas] = {}

    def sync(self, depsgraph: bpy.types.Depsgraph, sky: skies.LoadedSky) -> None:
        changes = self.snapshot.sync(depsgraph)
        if self._layout != self.snapshot.layout:
            self._layout, self._casts = self.snapshot.layout, {}
        if self.snapshot.volumes:
            look = replace(Look.of_cubemaps(depsgraph.scene_eval, sky), sky_blur=0)
            changes += [Change()] if look != self._probe_look else []
            self._probe_look = look
        self.probes.follow(self.snapshot.volumes, changes, depsgraph.scene.frame_current)
        self.probes.show_bakes(self._bake_of)

    def _bake_of(self, volume: Volume) -> Cubemap | None:
        opened = skies.baked(volume.baked) if volume.baked else None
        return opened.sky.cubemap if opened else None

    def shot(self, look: Look, view: View, canvas: Canvas, hidden: frozenset[int]) -> Shot:
        """Without the objects whose uids are `hidden`."""
        if hidden not in self._casts:
            self._casts[hidden] = Cast(self.snapshot, hidden)
        view = view if view.wind == look.wind else replace(view, wind=look.wind)
        return Shot(self._casts[hidden], look, view, canvas, self.probes.uniforms())

    def draw_probes(self, seconds: float = float("inf")) -> None:
        """At least one step, if any is due, and then more until the time is up."""
        deadline = time.perf_counter() + seconds
        while self.probes.is_busy:
            self.probes.step(self._draw_probe_face)
            if time.perf_counter() > deadline:
                break

    def _draw_probe_face(self, volume: Volume, face: int) -> Floats:
        assert self._probe_look
        # A size that is no power of two shares the viewport's shaders: see `device.placeholder`.
        view = View.of_face(face, volume.position, volume.size, volume.clip).with_margin(1)
        canvas = self._probe_canvases.setdefault(volume.size, Canvas(view.size))
        shot = self.shot(self._probe_look, view, canvas, frozenset([volume.uid]))
        return to_rec709(Exposure(shot).developed(samples=1)[1:-1, 1:-1, :3])
